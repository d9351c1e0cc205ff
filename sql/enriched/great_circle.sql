-- Where a great circle leads, in degrees, from a latitude on a track after an arc. Those two are radians.

create or replace macro latitude_reached(latitude, track, arc) as degrees(asin(greatest(-1, least(1,
    sin(radians(latitude)) * cos(arc) + cos(radians(latitude)) * sin(arc) * cos(track)
))));

create or replace macro longitude_gained(latitude, track, arc) as degrees(atan2(
    sin(track) * sin(arc),
    cos(radians(latitude)) * cos(arc) - sin(radians(latitude)) * sin(arc) * cos(track)
));
