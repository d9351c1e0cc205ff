/** The states of a response as objects. */
export function named({ time, states }) {
  return states.map((state) => ({
    time,
    icao24: state[0],
    callsign: state[1],
    timePosition: state[3],
    longitude: state[5],
    latitude: state[6],
    altitude: state[7],
    onGround: state[8],
    velocity: state[9],
    track: state[10],
    verticalRate: state[11],
    squawk: state[14],
  }));
}

/** Whether a point is inside a SIGMET's ring, by counting the edges east of it. */
export function inRing({ coords }, { latitude, longitude }) {
  const crossed = coords.slice(1).filter((to, index) => {
    const from = coords[index];
    const share = (latitude - from.lat) / (to.lat - from.lat);
    return from.lat > latitude !== to.lat > latitude && longitude < from.lon + share * (to.lon - from.lon);
  });
  return crossed.length % 2 === 1;
}
