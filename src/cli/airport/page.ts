import { Charts } from "./charts.ts";
import { html, Markup } from "./markup.ts";
import { figuresOf, headingOf, type Report, type Shown, shown, stepsOf, UNKNOWN } from "./report.ts";

/** A row of `report.map`. */
export interface MapLine {
  kind: string;
  name: string;
  points: [east: number, north: number][];
  radius_nm: number;
}

const MOST_ROWS = 40;
const MOST_STEPS = 100;
/** An hour or a day has more columns than a sheet of paper has room for. */
const TRAFFIC = [
  ...["hour", "day", "observed_minutes", "takeoffs", "landings", "go_arounds", "holding_minutes"],
  ...["median_transit_minutes", "mean_additional_minutes", "flight_category"],
];
const WEATHER = [
  ...["hour", "day", "flight_category", "wind_direction", "wind_kt", "gust_kt", "crosswind_kt"],
  ...["visibility_m", "weather"],
];
const MAP_RADIUS = 250;
const KEYS = {
  takeoff: "Take-off",
  landing: "Landing",
  delayed: "Go-around or hold",
  unseen: "Share not observed",
  VFR: "VFR",
  MVFR: "MVFR",
  IFR: "IFR",
  LIFR: "LIFR",
};

const STYLE = new Markup(`
@page { margin: 14mm }
body { max-width: 760px; margin: 24px auto; padding: 0 12px; font: 14px/1.4 system-ui, sans-serif; color: #1c2430; background: #fff; print-color-adjust: exact }
h1 { margin: 0; font-size: 22px }
h2 { margin: 22px 0 6px; font-size: 15px; break-after: avoid }
p, li, dt { color: #525d6b } p { margin: 4px 0 } ul { padding-left: 18px; font-size: 12px }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(125px, 1fr)); gap: 10px; margin: 16px 0 }
dl div { border-top: 2px solid #d5dae1 } dt { font-size: 12px } dd { margin: 0; font-size: 22px; font-weight: 600 }
figure { margin: 0 } figure, tr, .short { break-inside: avoid }
figcaption { font-size: 12px; color: #525d6b } figcaption span { margin-right: 12px; white-space: nowrap }
i { display: inline-block; width: 10px; height: 10px; margin-right: 4px; background: currentColor }
svg { display: block; width: 100% } text { font-size: 10px; fill: #525d6b } rect, g > circle { fill: currentColor }
.grid { stroke: #dfe3e8; fill: none } .ring { stroke: #8a94a1; stroke-dasharray: 4 3; fill: none }
polyline { fill: none; stroke: currentColor; stroke-opacity: .6; stroke-linejoin: round } polyline.runway { stroke-width: 2; stroke-opacity: 1 }
polyline.delayed { stroke-opacity: 1 }
.takeoff { color: #e69f00 } .landing { color: #0066a8 } .delayed { color: #c2185b } .unseen { color: #0002 }
.VFR { color: #a6d8b0 } .MVFR { color: #7fb0e0 } .IFR { color: #e0654f } .LIFR { color: #7b2d8b }
section { overflow-x: auto } table { width: 100%; border-collapse: collapse; font-size: 11px; font-variant-numeric: tabular-nums }
th, td { padding: 2px 4px; text-align: left; border-bottom: 1px solid #dfe3e8 } th { vertical-align: bottom } td:first-child { white-space: nowrap }
.right { text-align: right } .right + :not(.right) { padding-left: 12px }
@media print { body { margin: 0 auto } dt { font-size: 11px } section { overflow: visible } }
`);

/** One file, with no script and no request. */
export function reportPage(report: Report, lines: MapLine[]): string {
  const { airport, period } = headingOf(report);
  const charts = new Charts(report);
  const table = (name: Parameters<typeof shown>[1]): Markup | false =>
    tableOf(shown(report, name, MOST_ROWS));
  const steps = stepsOf(report);
  const step = steps === "days" ? "day" : "hour";
  const weather = shown(report, steps, MOST_STEPS, WEATHER);
  const tracks = lines.filter(({ kind }) => kind !== "runway").length;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${airport}, ${period}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${airport}</h1>
<p>${period}</p>
<dl>${figuresOf(report).map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>
<ul>${report.notes.map(({ note }) => html`<li>${String(note)}</li>`)}</ul>
${figure(`Movements by ${step}`, charts.traffic())}
${figure("Runways in use", charts.runways())}
${table("runways")}
${table("changes")}
${figure(`Tracks of ${tracks.toLocaleString("en")} of the ${report.movements.length.toLocaleString("en")} movements`, tracks > 0 && mapOf(lines))}
${figure("Each landing's transit (min)", charts.arrivals("transit_minutes"))}
${figure("Each landing's level flight in descent (s)", charts.arrivals("level_seconds"))}
${tableOf(shown(report, "flows", Infinity))}
${table("events")}
${tableOf(shown(report, steps, MOST_STEPS, TRAFFIC))}
${weather.head.length > 1 && tableOf({ ...weather, title: `Weather by ${step}` })}
<p><small>${UNKNOWN} means unknown. Made by skysafe. Not for operational flight safety.</small></p>
</body>
</html>
`.text;
}

/** A chart, with a key to the colours that it uses. */
function figure(title: string, chart: Markup | false): Markup | false {
  if (!chart) return false;
  const keys = Object.entries(KEYS).filter(([name]) => chart.text.includes(`class="${name}"`));
  const key = keys.map(([name, label]) => html`<span><i class="${name}"></i>${label}</span> `);
  return html`<figure><h2>${title}</h2>${chart}<figcaption>${keys.length > 1 && key}</figcaption></figure>`;
}

function tableOf({ title, head, cells, right, more }: Shown): Markup | false {
  const row = (tag: string, texts: string[]): Markup =>
    html`<tr>${texts.map((text, at) => html`<${tag}${right[at] ? html` class="right"` : ""}>${text}</${tag}>`)}</tr>\n`;
  return (
    cells.length > 0 &&
    html`<section class="${cells.length < 20 ? "short" : "long"}"><h2>${title}</h2><table><thead>${row("th", head)}</thead>${cells.map((texts) => row("td", texts))}</table><p>${more}</p></section>`
  );
}

/** North is up. */
function mapOf(lines: MapLine[]): Markup {
  const drawn = lines.map(({ kind, name, points }) => {
    const path = points.map(([east, north]) => html`${east * MAP_RADIUS},${-north * MAP_RADIUS} `);
    return html`<polyline class="${kind}" points="${path}"><title>${name}</title></polyline>\n`;
  });
  return html`<svg role="img" viewBox="-365 -275 730 550">${drawn}<circle class="ring" r="${MAP_RADIUS}"/><text y="${-MAP_RADIUS - 6}" text-anchor="middle">North, ${lines[0]?.radius_nm ?? ""} NM</text></svg>`;
}
