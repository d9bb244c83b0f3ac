/**
 * What the manual calls each function's parameters. A line has some functions and then their parameters. Where a
 * function has forms of different lengths, `|` separates their lists.
 */
const SCALAR = `
div pmod mod try_divide try_mod: dividend divisor
negative positive abs: value
try_add try_subtract try_multiply equal_null and or: left right
between: value low high
in: value candidates
not: condition
isnull isnotnull isnan nullifzero zeroifnull: value
greatest least: first second more
case: condition value more
if: condition ifTrue ifFalse
coalesce hash xxhash64: first more
nvl nanvl: value fallback
nvl2: value ifPresent ifNull
nullif: value unwanted
assert_true: condition message
raise_error: message
round bround floor ceil: value places
sqrt cbrt exp expm1 ln log10 log2 log1p asin acos atan sinh cosh tanh asinh acosh atanh rint signum: x
sin cos tan cot sec csc degrees: radians
radians: degrees
power: base exponent
log: x | base x
atan2: y x
hypot: x y
factorial bin bit_count: n
width_bucket: value low high buckets
shiftleft shiftright shiftrightunsigned: value places
bit_get: value position
concat: parts | first more
concat_ws: separator parts
length octet_length bit_length reverse hex typeof: value
upper lower initcap quote ascii soundex unhex unbase64 url_encode url_decode try_url_decode: text
repeat: text times
space: count
replace: text search replacement
translate: text from to
chr: code
elt: position first more
mask: text upper lower digit other
substring: text position length
left right: text length
overlay: text replacement position length
lpad rpad: text length padding
trim ltrim rtrim: text | characters text
btrim: text characters
contains instr: text part
startswith: text prefix
endswith: text suffix
locate: part text start
find_in_set: item list
substring_index split_part: text delimiter n
sentences: text language country
levenshtein: left right limit
luhn_check: digits
like ilike: text pattern escape
rlike regexp_count regexp_substr: text regex
regexp_extract regexp_extract_all regexp_instr: text regex group
regexp_replace: text regex replacement position
split: text regex limit
format_number: value placesOrPattern
format_string: format values
to_number try_to_number to_binary try_to_binary: text format
to_char: value format
from_json: json schema options
from_csv: csv schema options
to_json to_csv: value options
schema_of_json: json options
schema_of_csv: csv options
parse_json try_parse_json: json
to_variant_object is_variant_null schema_of_variant: value
variant_get try_variant_get: value path type
from_xml: xml schema options
to_xml: value options
schema_of_xml: xml options
xpath xpath_string xpath_boolean xpath_double xpath_float xpath_short xpath_int xpath_long: xml path
bitmap_bucket_number bitmap_bit_position: n
bitmap_count: bitmap
get_json_object: json path
json_tuple: json key more
json_array_length json_object_keys: json
conv: digits fromBase toBase
base64 is_valid_utf8 make_valid_utf8 validate_utf8 try_validate_utf8 md5 sha1 crc32: bytes
encode: text charset
decode: bytes charset | value search result more
aes_encrypt: bytes key mode padding iv aad
aes_decrypt try_aes_decrypt: bytes key mode padding aad
to_date try_to_date to_timestamp try_to_timestamp to_timestamp_ntz unix_timestamp to_unix_timestamp: value pattern
date_format: time pattern
from_unixtime: seconds pattern
unix_date year quarter month day dayofyear dayofweek weekday weekofyear dayname monthname last_day: day
unix_seconds unix_millis unix_micros hour minute second: time
date_from_unix_date: days
timestamp_seconds: seconds
timestamp_millis: milliseconds
timestamp_micros: microseconds
from_utc_timestamp to_utc_timestamp: time zone
convert_timezone: fromZone toZone time | toZone time
extract: field source
date_add date_sub: start days | unit count start
datediff: end start | unit start end
add_months: start months
months_between: end start rounded
next_day: start weekday
timestampadd: unit count start
timestampdiff: unit start end
trunc: day unit
date_trunc: unit time
make_date: year month day
make_timestamp try_make_timestamp make_timestamp_ltz try_make_timestamp_ltz: year month day hour minute second zone | day
make_timestamp_ntz try_make_timestamp_ntz: year month day hour minute second
make_interval try_make_interval: years months weeks days hours minutes seconds
make_ym_interval: years months
make_dt_interval: days hours minutes seconds
window: time length slide offset
window_time: window
array: elements
getitem element_at try_element_at: collection indexOrKey
get: items index
size: collection
array_size array_compact flatten array_distinct array_max array_min: items
array_contains array_position array_remove array_append array_prepend: items element
array_insert: items position element
array_repeat: element times
array_join: items separator forNull
slice: items start length
arrays_zip: arrays
array_union array_except array_intersect arrays_overlap: left right
sort_array: items ascending
sequence: start stop step
map: keysAndValues
map_from_arrays: keys values
map_from_entries map_keys map_values map_entries: entries
map_concat: maps
map_contains_key: entries key
str_to_map: text betweenEntries afterKey
withfield: record name value
dropfield: record name
struct: fields
named_struct: namesAndValues
getfield: record index
transform: items change
filter exists forall: items test
aggregate: items start merge finish
zip_with map_zip_with: left right merge
array_sort: items compare
map_filter: entries test
transform_keys transform_values: entries change
parse_url try_parse_url: url part key
sha2: bytes bits
rand randn uuid: seed
uniform: low high seed
randstr: length seed
shuffle: items seed
boolean tinyint smallint int bigint float double decimal string binary date timestamp: value
`;

/** These functions take many types, so the manual gives only the names, with `[optional]` and `repeated...` ones marked. */
const OTHER = `
count: value more...
count_if bool_and bool_or: condition
approx_count_distinct: value [relativeError]
sum try_sum avg try_avg min max bit_and bit_or bit_xor median collect_list collect_set: value
var_samp var_pop stddev_samp stddev_pop skewness kurtosis: value
regr_count regr_avgy regr_avgx regr_slope regr_intercept regr_r2 regr_sxx regr_syy regr_sxy: y x
corr covar_pop covar_samp: x y
min_by max_by: value order [count]
first last any_value: value [skipNulls]
percentile: value fraction [weight]
percentile_cont percentile_disc: fraction
percentile_approx: value fraction [accuracy]
histogram_numeric: value bins
product schema_of_variant_agg: value
bitmap_construct_agg: position
bitmap_or_agg: bitmap
count_min_sketch: value error confidence seed
listagg: value [delimiter]
mode: value [deterministic]
row_number rank dense_rank percent_rank cume_dist grouping_id:
ntile: groups
lag lead: value [offset] [otherwise]
nth_value: value n
explode posexplode: collection
inline: structs
session_window: time gap
stack: rows values...
grouping: key
`;

const words = (text: string) => text.match(/\S+/g) ?? [];

function lookUp(table: string, name: string): string[][] {
  const lines = table.split("\n").map((line) => line.split(":"));
  const line = lines.find(([names]) => words(names!).includes(name));
  if (!line) throw new Error(`Name the parameters of ${name} in ${__filename}.`);
  return line[1]!.split("|").map(words);
}

/** The names for a form with `count` parameters. */
export function scalarParameters(name: string, count: number): string[] {
  const lists = count === 0 ? [[]] : lookUp(SCALAR, name);
  const names = lists.find(({ length }) => length === count) ?? lists.find(({ length }) => length > count);
  if (!names) throw new Error(`A form of ${name} has ${count} parameters. Name them in ${__filename}.`);
  return names;
}

export const otherParameters = (name: string): string[] => lookUp(OTHER, name)[0]!;
