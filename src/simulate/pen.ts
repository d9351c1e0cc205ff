// Lines over the ground, made of pieces of great circle and of turns at a steady radius.
import { bearing, compass, distance, type Point, RADIAN, signedAngle, travel } from "../geo.ts";
import { intervalOf } from "./numbers.ts";

export type Pose = Point & { track: number };

/** A straight piece starts at its point, on `course`. A turn has its centre there, and starts on that bearing from it. */
interface Piece extends Point {
  course: number;
  /** Positive for a turn to the right, negative for one to the left, and 0 for a straight piece. */
  radius: number;
}

export interface Line {
  /** Each piece's four numbers in turn. Objects would take several times the memory, and the time to reach it. */
  pieces: number[];
  /** The metres into the line at which each piece starts. */
  starts: number[];
  length: number;
}

export function poseAlong({ pieces, starts }: Line, along: number): Pose {
  const index = intervalOf(starts, along);
  const [latitude, longitude] = [pieces[4 * index] as number, pieces[4 * index + 1] as number];
  const piece = {
    latitude,
    longitude,
    course: pieces[4 * index + 2] as number,
    radius: pieces[4 * index + 3] as number,
  };
  return poseOn(piece, along - (starts[index] as number));
}

function poseOn(piece: Piece, along: number): Pose {
  const { course, radius } = piece;
  if (radius === 0) return travel(piece, course, along);
  const pose = travel(piece, course + along / radius / RADIAN, Math.abs(radius));
  pose.track = compass(pose.track + 90 * Math.sign(radius));
  return pose;
}

/** Draws a line, each piece from where the last one ended. */
export class Pen {
  readonly line: Line = { pieces: [], starts: [], length: 0 };

  constructor(public pose: Pose) {}

  forward(metres: number, course: number = this.pose.track): this {
    const { latitude, longitude } = this.pose;
    return this.#draw({ latitude, longitude, course, radius: 0 }, metres);
  }

  /** Goes straight there, round a corner if need be. */
  lineTo(point: Point): this {
    return this.forward(distance(this.pose, point), bearing(this.pose, point));
  }

  /** Positive degrees are to the right. */
  turn(degrees: number, radius: number): this {
    if (degrees === 0) return this;
    const { latitude, longitude, track } = this.#centre(Math.sign(degrees), radius);
    const piece = { latitude, longitude, course: track + 180, radius: Math.sign(degrees) * radius };
    return this.#draw(piece, Math.abs(degrees) * RADIAN * radius);
  }

  /** The turn after which it faces a point: the shorter one, unless the point lies inside that. */
  turnToFace(point: Point, radius: number): number {
    const nearer = signedAngle(bearing(this.pose, point) - this.pose.track) < 0 ? -1 : 1;
    const side = distance(this.#centre(nearer, radius), point) > radius ? nearer : -nearer;
    const centre = this.#centre(side, radius);
    const exit = bearing(centre, point) - (side * Math.acos(radius / distance(centre, point))) / RADIAN;
    const degrees = compass(side * (exit - centre.track - 180));
    // For a point dead ahead, rounding can give a full circle instead of no turn.
    return degrees > 359 ? 0 : side * degrees;
  }

  #centre(side: number, radius: number): Pose {
    return travel(this.pose, this.pose.track + 90 * side, radius);
  }

  #draw(piece: Piece, metres: number): this {
    this.line.pieces.push(piece.latitude, piece.longitude, piece.course, piece.radius);
    this.line.starts.push(this.line.length);
    this.line.length += metres;
    this.pose = poseOn(piece, metres);
    return this;
  }
}
