// What programs and people write where a value is missing.

const MARKS =
  String.raw`- -- --- – — ? ?? . \n na n/a n.a. n.a n/d n.d. #n/a #na #nv #n/d #н/д <na> nan -nan nat null (null)
  <null> [null] none nil undefined k.a. s/d н/д`.split(/\s+/);

/** No phrase here is a likely name of a place. Other words are learnt from the file: see `GapWords`. */
const PHRASES =
  `no data, no value, no info, no information, not available, unavailable, not applicable, not known,
  unknown, missing, empty, not set, not reported, no callsign, no call sign, no squawk,
  inconnu, inconnue, non disponible, indisponible, non renseigné, pas de données, aucune donnée, manquant, néant,
  unbekannt, keine daten, keine angabe, nicht verfügbar, fehlt,
  desconocido, desconocida, sin datos, sin dato, sin información, no disponible,
  desconhecido, sem dados, sem informação, não disponível, indisponível, não informado,
  sconosciuto, nessun dato, non disponibile, mancante, onbekend, geen gegevens, geen data, niet beschikbaar,
  okänd, saknas, ukjent, ukendt, ingen data, ei tietoa, tuntematon, brak, brak danych, nieznany, neznámý, bez dat,
  ismeretlen, nincs adat, necunoscut, bilinmiyor, veri yok, άγνωστο, нет данных, неизвестно, немає даних, невідомо,
  tidak ada data, tidak diketahui, không có dữ liệu, không rõ, ไม่มีข้อมูล, अज्ञात, غير معروف, لا توجد بيانات, אין נתונים,
  无, 無, 无数据, 無資料, 未知, 暂无, 暂无数据, 缺失, 不明, なし, データなし, 欠測, 없음, 데이터 없음, 정보 없음, 알 수 없음`.split(
    /,\s+/,
  );

const KNOWN = new Set([
  "",
  ...MARKS,
  ...PHRASES.flatMap((phrase) => [phrase, phrase.normalize("NFD").replace(/[\u0300-\u036f]/g, "")]).flatMap(
    (phrase) => [" ", "_", "-", ""].map((space) => phrase.replaceAll(" ", space)),
  ),
]);
const LONGEST_WORD = 40;
/** A file that has more words than this among its numbers is not filling gaps with them. */
const MOST_WORDS = 5;

export function isNullWord(text: string): boolean {
  return text.length <= LONGEST_WORD && KNOWN.has(text.toLowerCase());
}

/**
 * The words that one file has where numbers belong. Whatever their language, they fill gaps, and so they do in
 * its other columns too: `NA` is then no airline, though elsewhere it may be one.
 */
export class GapWords {
  readonly #words = new Set<string>();

  get size(): number {
    return this.#words.size;
  }

  /** Those that only their place shows to be gaps. */
  get inferred(): string[] {
    return [...this.#words].filter((word) => !isNullWord(word));
  }

  has(cell: unknown): boolean {
    return this.#words.size > 0 && typeof cell === "string" && this.#words.has(cell.trim());
  }

  /** Takes a cell of a column of numbers that is not one. */
  learn(cell: string): void {
    const word = cell.trim();
    if (word === "" || word.length > LONGEST_WORD || this.#words.has(word) || /\p{N}/u.test(word)) return;
    if (isNullWord(word) || this.inferred.length < MOST_WORDS) this.#words.add(word);
  }

  clear(): void {
    if (this.#words.size > 0) this.#words.clear();
  }
}
