-- A callsign's listed route. It is empty until the lake has standing data.
-- Look a flight up with `route_callsign(callsign)`.
--
-- kind: view
--
-- column: callsign text: The callsign, without leading zeros in its number
-- column: airports text: Codes of reference.route_airports in the order flown, joined by -, as in EGLL-WSSS-YSSY

select code as callsign, airports from formatted.standing_data where kind = 'route'
