/** The leaves of generated expressions, by sort, between semicolons. Most lie at an edge of their type or calendar. */
export const CONSTANTS: Readonly<Record<string, string>> = {
  small: "0; 1; 2; 3; -1; -2; 5; 7; 12; 1; 2",
  scale: "0; 1; 2; 5; -1; -2; 10",
  int: `<small>; <small>; 59; 60; 100; -365; 1000; 86400; 2147483647; -2147483648; 3Y; 127Y; -128Y; 300S; -32768S; 4L;
    3000000000L; 9007199254740993L; 9223372036854775807L; -9223372036854775808L; CAST(NULL AS INT)`,
  decimal: `0.0; 0.5; 1.5; -2.5; 2.50; 0.001; -0.045; 123.456; 99.995; 10BD; 1234567.891; 0.000000123; 0.333333333333333333;
    9007199254740993.5; 12345678901234567890.123456789; 99999999999999999999999999999999999999BD;
    CAST(1.25 AS DECIMAL(38,18)); CAST(-7 AS DECIMAL(38,0)); CAST(0.1 AS DECIMAL(38,37)); CAST(NULL AS DECIMAL(5,2))`,
  double: `0D; -0.0D; 1D; 0.1D; 0.5D; 2.5D; -1.5D; 1.005D; 1e-7; 123456.789D; 1e7; 1e10; 1.5e18; 1e300; 0.1F; -2.5F;
    16777217F; double('NaN'); double('Infinity'); float('-Infinity'); CAST(NULL AS DOUBLE)`,
  boolean: "true; false; CAST(NULL AS BOOLEAN)",
  string: `''; 'a'; 'abc'; ' Ab c '; 'é😀ß'; 'a,b,,c'; 'a:1,b:2'; 'null'; '"q" \\\\'; <numberText>; <timeText>;
    CAST(NULL AS STRING)`,
  numberText: `'1'; ' 12 '; '-0'; '+7'; '1.5'; '1.'; '.5'; '1e2'; '1E-3'; '1d'; '1.5f'; '0x10'; '1,000'; '128'; '2147483648';
    'NaN'; 'inf'; '-Infinity'; 'true'; 'N'; '\\t3\\n'; '00012'; '99.995'`,
  timeText: `'2024-01-31'; '2024-2-9'; '2024'; '2024-03'; '2023-02-29'; '2024-03-10 02:30:00'; '2024-11-03T01:30:00';
    '2024-01-31 12:34:56.789'; '2024-01-31 1:2:3.1234567'; '2024-06-30 23:59:59Z'; '2024-06-30T10:00:00+05:30';
    '2024-06-30 10:00:00 Europe/Paris'; '2024-06-30 10:00:00 PST'; '2024-06-30 10'; '2024-06-30 10:15'; '2024-06-30T';
    ' 1969-12-31 23:59:59.999999 '; '0001-01-01'; '+12345-01-01'; '-0044-03-15'; '2024-01-31 24:00:00'; '2024-01-31 x'`,
  intervalText: `'1 month 2 days'; 'interval 1 year -3 hours'; '-1.5 seconds'; '2 weeks 3 milliseconds'; '1 DAY 1 day'; '1';
    '1-2'; '-0-11'; '1 02:03:04.5'; '-10 00:00:00'; '25:30'; '1 2'; '59.999999'; '+ 4 minutes'; '1.5 days'; 'interval';
    'INTERVAL \\'1-2\\' YEAR TO MONTH'; 'INTERVAL -\\'3\\' DAY'`,
  json: `'null'; '1'; '1.50'; '1e2'; '"2024-01-31"'; 'true'; '[1, 2.5, null]'; '[[], ["1"], {"a": 1}]'; '{"a": 12345678901234567890}';
    '{"b": [0.0000001], "a": "7"}'; '{"a": {"b": -1}}'; '{"a": null}'; '{"a": 2.5}'; '{"a": [1, "x"]}'`,
  path: "'$'; '$.a'; '$.a'; '$.b[0]'; '$[1]'; '$.a.b'",
  date: `DATE'2024-01-31'; DATE'2024-02-29'; DATE'2023-12-31'; DATE'2024-03-10'; DATE'2024-03-31'; DATE'2021-01-03';
    DATE'2018-11-04'; DATE'1970-01-01'; DATE'1969-12-31'; DATE'1900-02-28'; DATE'1582-10-10'; DATE'0001-01-01';
    DATE'9999-12-31'; CAST(NULL AS DATE)`,
  clock: `'2024-01-31 12:34:56.789'; '2024-02-29 00:00:00'; '2024-03-09 02:30:00'; '2024-03-10 02:30:00';
    '2024-03-31 02:30:00'; '2024-10-27 02:30:00'; '2024-11-03 01:30:00'; '2024-11-02 01:30:00'; '2024-04-07 01:45:00';
    '2018-11-04 00:00:00'; '2024-07-15 23:59:59.999999'; '1969-12-31 23:59:59.5'; '1970-01-01 00:00:00';
    '1985-06-01 08:05:03.000001'; '1850-01-01 00:00:00'; '2100-08-31 18:00:00'; '9999-12-31 23:59:59'`,
  timestamp:
    "TIMESTAMP<clock>; TIMESTAMP<clock>; TIMESTAMP<clock>; timestamp_seconds(1730626200); CAST(NULL AS TIMESTAMP)",
  ntz: "TIMESTAMP_NTZ<clock>",
  months: `INTERVAL 1 MONTH; INTERVAL -13 MONTHS; INTERVAL 2 YEARS; INTERVAL '1-6' YEAR TO MONTH; INTERVAL '0' YEAR;
    INTERVAL '-0-7' YEAR TO MONTH; INTERVAL 2147483647 MONTHS; CAST(NULL AS INTERVAL MONTH)`,
  duration: `INTERVAL 1 DAY; INTERVAL -3 DAYS; INTERVAL 25 HOURS; INTERVAL 90 MINUTES; INTERVAL 2.5 SECONDS;
    INTERVAL -1 MICROSECOND; INTERVAL '1 02' DAY TO HOUR; INTERVAL '-1 02:03' DAY TO MINUTE; INTERVAL '0' SECOND;
    INTERVAL '10 23:59:59.999999' DAY TO SECOND; INTERVAL '100:30' HOUR TO MINUTE; INTERVAL '-1:02:03.4' HOUR TO SECOND;
    INTERVAL '61:01.25' MINUTE TO SECOND; INTERVAL 106751991 DAYS; CAST(NULL AS INTERVAL HOUR)`,
  calendar: `make_interval(0, 1, 0, 2); make_interval(1, -2, 3, -4, 5, -6, 7.008); make_interval(); make_interval(0, 0, 0, 1);
    make_interval(0, 0, 0, 0, 24); make_interval(0, -1, 0, 0, 0, 0, -0.5); make_interval(NULL)`,
  zone: `'UTC'; 'America/Los_Angeles'; 'Europe/Paris'; 'Asia/Kolkata'; 'Australia/Lord_Howe'; 'America/Sao_Paulo'; '+05:45';
    '-08:00'; 'GMT+1'; 'PST'; 'EST'; 'BST'; 'CET'; 'Etc/GMT+3'`,
  pattern: `'yyyy-MM-dd'; 'yyyy-MM-dd HH:mm:ss'; 'yyyy-MM-dd HH:mm:ss.SSSSSS'; 'd MMM yy h:mm a'; 'yyyyMMddHHmmss'; 'y-D';
    'yyyy-MM-dd HH:mm XXX'; 'yyyy-MM-dd HH:mm Z'; 'yyyy-MM-dd HH:mm VV'; 'yyyy-MM-dd HH:mm z'; 'yyyy-MM-dd HH:mm zzzz';
    'MMMM d, y G'; 'yyyy-M-d[ k:m:s.S]'; 'yyyy-MM-dd HH O'; 'yyyy-MM-dd K a x'; 'EEEE QQQ F'; 'M/d/y'`,
  unit: "YEAR; QUARTER; MONTH; WEEK; DAY; HOUR; MINUTE; SECOND; MILLISECOND; MICROSECOND",
  field: "YEAR; YEAROFWEEK; QUARTER; MONTH; WEEK; DAY; DOW; DOW_ISO; DOY; HOUR; MINUTE",
  template: "'999'; '9,999.99'; '000.0'; 'S999D99'; '$99.9MI'; '99999999PR'",
  compare: "=; <; >=; !=; <=>",
  intType: "TINYINT; SMALLINT; INT; INT; BIGINT; BIGINT",
  decimalType: "DECIMAL; DECIMAL(5,2); DECIMAL(18,6); DECIMAL(20,0); DECIMAL(38,10); DECIMAL(38,30); DECIMAL(3,3)",
  doubleType: "DOUBLE; FLOAT",
  monthsType: "INTERVAL YEAR; INTERVAL MONTH; INTERVAL YEAR TO MONTH",
  durationType: `INTERVAL DAY; INTERVAL HOUR; INTERVAL MINUTE; INTERVAL SECOND; INTERVAL DAY TO HOUR; INTERVAL DAY TO SECOND;
    INTERVAL HOUR TO MINUTE; INTERVAL MINUTE TO SECOND`,
  type: `<intType>; <decimalType>; <doubleType>; <monthsType>; <durationType>; STRING; BOOLEAN; DATE; TIMESTAMP; TIMESTAMP_NTZ;
    INTERVAL`,
};
