-- Something that an aircraft's positions show it doing: what movements and events are made of.
--
-- time: manoeuvre_time
-- look_back: 16m
-- look_ahead: 16m
--
-- columns: manoeuvre_time to speed from work.sighted_manoeuvres

from work.sighted_manoeuvres
