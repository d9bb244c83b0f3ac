/** The name of a region's time at an instant, as Java prints it: "Central European Summer Time", or "CEST". */
export function zoneName(timeZone: string, millis: number, style: "long" | "short"): string {
  const intlName = (timeZoneName: "long" | "short"): string =>
    new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName }).formatToParts(millis).at(-1)!.value;
  const name = intlName(style);
  // Intl abbreviates only the names that Americans know, and gives an offset for the others.
  if (style === "long" || !/^GMT[+-]/.test(name)) return name;
  const long = intlName("long");
  const [, place, season] = /^(.*?)(?: (Standard|Summer|Daylight))? Time$/.exec(long) ?? [];
  if (place === undefined) return long;
  const standard = ABBREVIATIONS.get(place);
  if (standard === undefined) return long.match(/\b[A-Z]/g)!.join("");
  if (season === undefined || season === "Standard") return standard;
  return SUMMER_ABBREVIATIONS.get(place) ?? standard.replace(/T$/, "ST");
}

const SUMMER_ABBREVIATIONS = new Map(
  Object.entries({
    Chatham: "CHADT",
    Iran: "IRDT",
    Moscow: "MSD",
    Samoa: "WSDT",
    "St. Pierre & Miquelon": "PMDT",
    Taiwan: "CDT",
    Taipei: "CDT",
    "Mexican Pacific": "MDT",
  }),
);

/** The places whose standard time is not known by its initials. Versions of Intl spell some in two ways. */
// prettier-ignore
const ABBREVIATIONS = new Map(Object.entries({
  Acre: "ACT", Afghanistan: "AFT", Alaska: "AKST", Amazon: "AMT", "American Samoa": "SST", Anadyr: "ANAT",
  Apia: "WSST", Argentina: "ART", Armenia: "AMT", Azerbaijan: "AZT", Azores: "AZOT", Bangladesh: "BDT", Bhutan: "BTT",
  Bolivia: "BOT", Brasilia: "BRT", "Brunei Darussalam": "BNT", Brunei: "BNT", "Cape Verde": "CVT", Casey: "AWST",
  "Central European": "CET", "Central Indonesia": "WITA", Chamorro: "ChST", Chatham: "CHAST", Chile: "CLT",
  "Christmas Island": "CXT", Chuuk: "CHUT", "Cocos Islands": "CCT", Colombia: "COT", "Cook Islands": "CKT",
  Davis: "DAVT", "Dumont d’Urville": "DDUT", "Dumont-d’Urville": "DDUT", "East Greenland": "EGT",
  "East Kazakhstan": "ALMT", "East Timor": "TLT", "Easter Island": "EAST", "Eastern European": "EET",
  "Eastern Indonesia": "WIT", Ecuador: "ECT", "Falkland Islands": "FKT", "Fernando de Noronha": "FNT", Fiji: "FJT",
  "French Guiana": "GFT", "French Southern & Antarctic": "TFT", Galapagos: "GALT", Gambier: "GAMT", Georgia: "GET",
  "Gilbert Islands": "GILT", Greenland: "WGT", Guyana: "GYT", "Hawaii-Aleutian": "HST", "Hong Kong": "HKT",
  Hovd: "HOVT", Indochina: "ICT", Iran: "IRST", Irkutsk: "IRKT", Kamchatka: "PETT", Kazakhstan: "ALMT", Khovd: "HOVT",
  Kosrae: "KOST", Krasnoyarsk: "KRAT", Kyrgyzstan: "KGT", "Line Islands": "LINT", Magadan: "MAGT", Malaysia: "MYT",
  Maldives: "MVT", Marquesas: "MART", "Marshall Islands": "MHT", Mauritius: "MUT", Mawson: "MAWT",
  "Mexican Pacific": "MST", Moscow: "MSK", Myanmar: "MMT", Nauru: "NRT", Nepal: "NPT", "New Caledonia": "NCT",
  Niue: "NUT", "Norfolk Island": "NFT", Novosibirsk: "NOVT", Omsk: "OMST", Pakistan: "PKT", Palau: "PWT",
  "Papua New Guinea": "PGT", Paraguay: "PYT", Peru: "PET", "Petropavlovsk-Kamchatski": "PETT",
  "Phoenix Islands": "PHOT", Pitcairn: "PST", Pohnpei: "PONT", Ponape: "PONT", Rothera: "ROTT", "Réunion": "RET",
  Sakhalin: "SAKT", Samara: "SAMT", Samoa: "WSST", Seychelles: "SCT", Singapore: "SGT", "Solomon Islands": "SBT",
  "South Georgia": "GST", Srednekolymsk: "SRET", "St. Pierre & Miquelon": "PMST", Suriname: "SRT", Syowa: "SYOT",
  Tahiti: "TAHT", Taipei: "CST", Taiwan: "CST", Tajikistan: "TJT", Tokelau: "TKT", Tonga: "TOT", Turkey: "TRT",
  Turkmenistan: "TMT", Tuvalu: "TVT", "Türkiye": "TRT", Ulaanbaatar: "ULAT", Uruguay: "UYT", Uzbekistan: "UZT",
  Vanuatu: "VUT", Venezuela: "VET", Vladivostok: "VLAT", Volgograd: "MSK", Vostok: "VOST", "Wake Island": "WAKT",
  "West Greenland": "WGT", "West Kazakhstan": "AQTT", "Western European": "WET",
  "Western Indonesia": "WIB", Xinjiang: "XJT", Yakutsk: "YAKT", Yekaterinburg: "YEKT", Yukon: "MST",
}));
