-- The rows that keep a later high_risk alert quiet.

select icao24, observation_time, risk_score, risk_category, risk_factors
from enriched.flights_weather
where risk_category = 'HIGH'
