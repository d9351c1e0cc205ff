// The saved objects of the Kibana dashboard, for Kibana 8.19. `build.js` writes them to skysafe.ndjson.

const DATA_VIEW = "skysafe-flights";
const LAYER = "aircraft";

/** The schema that each type is written in. Without it, Kibana would run migrations meant for older ones. */
const TYPE_VERSIONS = {
  "index-pattern": "8.0.0",
  search: "8.0.0",
  map: "8.4.0",
  lens: "8.9.0",
  dashboard: "8.9.0",
};

// From the Okabe-Ito palette, which stays distinct for colour-blind readers.
const [BLUE, ORANGE, RED, GREY] = ["#0072B2", "#E69F00", "#D55E00", "#BBBBBB"];

const kql = (query = "") => ({ language: "kuery", query });
const dataViewAs = (name) => ({ type: "index-pattern", id: DATA_VIEW, name });

function savedObject(type, id, attributes, references = []) {
  const versions = { coreMigrationVersion: "8.8.0", typeMigrationVersion: TYPE_VERSIONS[type] };
  return { type, id, attributes, references, ...versions };
}

// It has no time field: the index holds only the present, so no time filter should hide an old recording.
const dataView = savedObject("index-pattern", DATA_VIEW, {
  name: "skysafe flights",
  title: "sky_safe_flights",
});

/** A map with a layer for each `[label, query, colour, size]`, the last on top. */
function map(id, title, classes, tooltip) {
  const fixed = (options) => ({ type: "STATIC", options });
  const shown = { minZoom: 0, maxZoom: 24, alpha: 1, visible: true, includeInFitToBounds: true };
  const basemap = {
    id: "basemap",
    type: "EMS_VECTOR_TILE",
    ...shown,
    sourceDescriptor: { type: "EMS_TMS", isAutoSelect: true, lightModeDefault: "road_map_desaturated" },
    style: { type: "TILE" },
  };
  const layers = classes.map(([label, query, color, size], index) => ({
    id: `layer${index + 1}`,
    type: "GEOJSON_VECTOR",
    label,
    ...shown,
    query: kql(query),
    joins: [],
    sourceDescriptor: {
      id: `${id}-source${index + 1}`,
      type: "ES_SEARCH",
      indexPatternRefName: `layer_${index + 1}_source_index_pattern`,
      geoField: "location",
      scalingType: "LIMIT",
      filterByMapBounds: true,
      applyGlobalQuery: true,
      applyGlobalTime: false,
      applyForceRefresh: true,
      tooltipProperties: ["callsign", "icao24", "observation_time", "baro_altitude", ...tooltip],
    },
    style: {
      type: "VECTOR",
      isTimeAware: false,
      properties: {
        symbolizeAs: { options: { value: "circle" } },
        fillColor: fixed({ color }),
        lineColor: fixed({ color: "#FFFFFF" }),
        lineWidth: fixed({ size: 1 }),
        iconSize: fixed({ size }),
      },
    },
  }));
  const view = { zoom: 4, center: { lon: 2.25, lat: 46.2 }, query: kql(), filters: [] };
  const attributes = {
    title,
    description: "",
    layerListJSON: JSON.stringify([basemap, ...layers]),
    mapStateJSON: JSON.stringify({ ...view, settings: { initialLocation: "AUTO_FIT_TO_BOUNDS" } }),
    uiStateJSON: JSON.stringify({ isLayerTOCOpen: true, openTOCDetails: [] }),
  };
  const references = layers.map((layer) => dataViewAs(layer.sourceDescriptor.indexPatternRefName));
  return savedObject("map", id, attributes, references);
}

function lens(id, title, visualizationType, columns, visualization) {
  const layer = { columns, columnOrder: Object.keys(columns), incompleteColumns: {} };
  const state = {
    datasourceStates: { formBased: { layers: { [LAYER]: layer } } },
    visualization,
    query: kql(),
    filters: [],
    internalReferences: [],
    adHocDataViews: {},
  };
  const references = [dataViewAs(`indexpattern-datasource-layer-${LAYER}`)];
  return savedObject("lens", id, { title, description: "", visualizationType, state }, references);
}

const dataLayer = { layerId: LAYER, layerType: "data" };

function metric(operationType, sourceField, label) {
  const kind = { dataType: "number", isBucketed: false, scale: "ratio" };
  return { label, customLabel: true, operationType, sourceField, ...kind };
}

const aircraft = metric("count", "___records___", "Aircraft");

function topValues(sourceField, dataType, label, params) {
  return {
    label,
    customLabel: true,
    operationType: "terms",
    sourceField,
    dataType,
    isBucketed: true,
    scale: "ordinal",
    params: { orderBy: { type: "column", columnId: "count" }, orderDirection: "desc", ...params },
  };
}

function histogram(id, title, sourceField, label) {
  const bins = {
    ...metric("range", sourceField, label),
    isBucketed: true,
    scale: "interval",
    params: {
      type: "histogram",
      maxBars: 20,
      includeEmptyRows: true,
      ranges: [{ from: 0, to: 100, label: "" }],
    },
  };
  const chart = {
    preferredSeriesType: "bar",
    legend: { isVisible: false, position: "right" },
    valueLabels: "hide",
    layers: [{ ...dataLayer, seriesType: "bar", xAccessor: "bins", accessors: ["count"] }],
  };
  return lens(id, title, "lnsXY", { bins, count: aircraft }, chart);
}

const riskMap = map(
  "skysafe-risk-map",
  "Surface weather risk",
  [
    ["UNKNOWN (no weather)", 'risk_category: "UNKNOWN"', GREY, 2],
    ["LOW", 'risk_category: "LOW"', BLUE, 4],
    ["MEDIUM", 'risk_category: "MEDIUM"', ORANGE, 5],
    ["HIGH", 'risk_category: "HIGH"', RED, 8],
  ],
  ["risk_score", "risk_factors"],
);

const anomalyMap = map(
  "skysafe-anomaly-map",
  "Anomalies",
  [
    ["Not scored", "not is_anomaly: *", GREY, 2],
    ["Usual", "is_anomaly: false", BLUE, 4],
    ["Unusual among this minute's traffic", "is_anomaly: true", ORANGE, 7],
    ["Flagged by the isolation forest", "ml_is_anomaly: true", RED, 5],
  ],
  ["anomaly_score", "anomaly_threshold", "ml_anomaly_reason"],
);

const riskHistogram = histogram(
  "skysafe-risk-histogram",
  "Risk scores",
  "risk_score",
  "Risk score, 0 to 100",
);

const anomalyHistogram = histogram(
  "skysafe-anomaly-histogram",
  "Anomaly scores",
  "anomaly_score",
  "Distance to the nearest centroid, in standard deviations",
);

const pie = (id, title, sourceField, label) =>
  lens(
    id,
    title,
    "lnsPie",
    { phase: topValues(sourceField, "string", label, { size: 7, missingBucket: true }), count: aircraft },
    {
      shape: "pie",
      layers: [
        {
          ...dataLayer,
          primaryGroups: ["phase"],
          metrics: ["count"],
          numberDisplay: "percent",
          categoryDisplay: "default",
          legendDisplay: "default",
          nestedLegend: false,
        },
      ],
    },
  );

const phasePie = pie("skysafe-phase-pie", "Flight phases", "trajectory_phase", "Phase");
const clusterPie = pie("skysafe-cluster-pie", "K-Means clusters", "flight_phase", "Cluster");

const weatherColumns = {
  latitude: topValues("weather_latitude", "number", "Latitude", { size: 50 }),
  longitude: topValues("weather_longitude", "number", "Longitude", { size: 50 }),
  count: aircraft,
  temperature: metric("average", "temperature_2m", "Temperature (°C)"),
  gusts: metric("max", "wind_gusts_10m", "Gusts (km/h)"),
  precipitation: metric("max", "precipitation", "Precipitation (mm per 15 min)"),
  visibility: metric("min", "visibility", "Visibility (m)"),
  cloud: metric("max", "cloud_cover", "Cloud cover (%)"),
};

const weather = lens("skysafe-weather", "Weather by point", "lnsDatatable", weatherColumns, {
  ...dataLayer,
  columns: Object.keys(weatherColumns).map((columnId) => ({ columnId, isTransposed: false })),
});

const SEARCH_INDEX = "kibanaSavedObjectMeta.searchSourceJSON.index";

const table = savedObject(
  "search",
  "skysafe-aircraft",
  {
    title: "Aircraft",
    description: "",
    // biome-ignore format: a list of names reads best filled
    columns: ["callsign", "icao24", "origin_country", "observation_time", "baro_altitude", "velocity",
      "trajectory_phase", "risk_category", "risk_score", "risk_factors", "anomaly_score", "ml_anomaly_reason"],
    sort: [["risk_score", "desc"]],
    kibanaSavedObjectMeta: {
      searchSourceJSON: JSON.stringify({ query: kql(), filter: [], indexRefName: SEARCH_INDEX }),
    },
  },
  [dataViewAs(SEARCH_INDEX)],
);

/** Each panel with its x, y, width and height on Kibana's grid of 48 columns. */
const layout = [
  [riskMap, 0, 0, 24, 20],
  [anomalyMap, 24, 0, 24, 20],
  [riskHistogram, 0, 20, 12, 12],
  [phasePie, 12, 20, 12, 12],
  [anomalyHistogram, 24, 20, 12, 12],
  [clusterPie, 36, 20, 12, 12],
  [weather, 0, 32, 48, 12],
  [table, 0, 44, 48, 20],
];

const panels = layout.map(([{ type, id, attributes }, x, y, w, h]) => ({
  type,
  title: attributes.title,
  panelIndex: id,
  panelRefName: `panel_${id}`,
  gridData: { x, y, w, h, i: id },
  embeddableConfig: { enhancements: {} },
}));

const dashboard = savedObject(
  "dashboard",
  "skysafe",
  {
    title: "skysafe",
    description: "Each aircraft's latest position, with its weather risk, phase and anomaly scores",
    panelsJSON: JSON.stringify(panels),
    optionsJSON: JSON.stringify({ useMargins: true, syncColors: false, hidePanelTitles: false }),
    // Kibana restores a refresh interval only together with a time range.
    timeRestore: true,
    timeFrom: "now-15m",
    timeTo: "now",
    refreshInterval: { pause: false, value: 60_000 },
    version: 1,
    kibanaSavedObjectMeta: { searchSourceJSON: JSON.stringify({ query: kql(), filter: [] }) },
  },
  layout.map(([{ type, id }]) => ({ type, id, name: `${id}:panel_${id}` })),
);

export const objects = [dataView, ...layout.map(([object]) => object), dashboard];
