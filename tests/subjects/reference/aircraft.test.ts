import { expect, test } from "vitest";
import { testLake } from "../../support/lake.ts";
import { lines } from "../routes/support.ts";

const OLD = `"icao24","registration","manufacturericao","manufacturername","model","typecode","operator","operatoricao","owner"
"","","","","","","","",""
"AA0001","n1ab","BOEING","","737-800","b738","","DAL","Lease, Inc."
"aa0002","N2OLD","CESSNA","Cessna","172","C172","Old Club","",""
"25095","TS-ZZ","","","","A320","","NAT",""
"aa0003","","","","","ZZZZ","","",""
"aa0003","N3","","","Homebuilt","ZZZZ","","nan",""
"4.01E+05","G-LOST","","","","","","",""`;

const NEW = `'icao24','timestamp','acars','manufacturerName','model','notes','operator','operatorIcao','owner','registration','typecode'
'000000','2017-10-19 18:30:18',0,'',unknow,'','','','','',''
'aa0002','2024-06-25 12:35:50',0,Piper,'PA-28, "Cherokee"','first line

it''s the third','','','O''Hare Flyers',N2NEW,P28A
'aa0004','2024-06-25 12:35:50',0,'',Pou d'Or 12",'','L'Avion, SA','','',F-PZZZ,''
'aa0005','2024-06-25 12:35:50',0,'','never closed
'aa0006','2024-06-25 12:35:50',0,,,,,,,D-EZZZ,`;

test("both layouts give one row for each address, whichever comes first", { tags: ["slow"] }, async () => {
  const [first, second] = await Promise.all([testLake(), testLake()]);
  await first.add("aircraft", [OLD, NEW]);
  await first.run();
  for (const file of [NEW.replaceAll("\n", "\r\n"), OLD]) {
    await second.add("aircraft", [file]);
    await second.run();
  }
  for (const lake of [first, second]) {
    const rows = await lake.query("from reference.aircraft order by icao24");
    expect(rows.map(Object.values)).toEqual([
      ["025095", "TS-ZZ", "A320", null, "Airbus", null, "NAT", null],
      ["aa0001", "N1AB", "B738", "737-800", "BOEING", null, "DAL", "Lease, Inc."],
      ["aa0002", "N2NEW", "P28A", 'PA-28, "Cherokee"', "Piper", null, null, "O'Hare Flyers"],
      ["aa0003", "N3", null, "Homebuilt", null, null, null, null],
      ["aa0004", "F-PZZZ", null, `Pou d'Or 12"`, null, "L'Avion, SA", null, null],
      ["aa0006", "D-EZZZ", null, null, null, null, null, null],
    ]);
    expect(lines(await lake.query("select reason from formatted.rejected order by all"))).toEqual([
      "not an aircraft address",
      "not an aircraft address",
      "unbalanced quotes",
    ]);
  }
});

test("single quotes are read after a spreadsheet has changed the separator", async () => {
  const lake = await testLake();
  await lake.add("aircraft", ["'icao24';'model';'owner'\n'aa0001';'A; B';'d\\'Or'"]);
  await lake.run();
  expect(await lake.query("select model, owner from reference.aircraft")).toEqual([
    { model: "A; B", owner: "d'Or" },
  ]);
});

test("a table that says nothing of its aircraft is refused", async () => {
  const lake = await testLake();
  await expect(lake.add("aircraft", ["icao24,latitude\naa0001,48"])).rejects.toThrow(
    "no column for registration",
  );
});
