// Dates from CF's time coordinates: section 4.4 of its conventions.

type Day = [year: number, month: number, day: number];

/** Days are counted from a start of the calendar's own. Years are astronomical, so there is a year 0. */
interface Calendar {
  count(day: Day): number;
  date(count: number): Day;
}

const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** `daysBefore` counts from the start of year 0 to that of a year. */
function calendarOf(daysBefore: (year: number) => number): Calendar {
  function monthsOf(year: number): number[] {
    const days = daysBefore(year + 1) - daysBefore(year);
    return days === 360 ? MONTHS.map(() => 30) : MONTHS.with(1, days - 337);
  }
  return {
    count: ([year, month, day]) =>
      monthsOf(year).reduce((sum, days, i) => (i < month - 1 ? sum + days : sum), daysBefore(year) + day - 1),
    date(count) {
      let year = Math.floor((400 * count) / daysBefore(400)) + 1;
      while (daysBefore(year) > count) year--;
      const months = monthsOf(year);
      let [month, rest] = [0, count - daysBefore(year)];
      while (rest >= months[month]) rest -= months[month++];
      return [year, month + 1, rest + 1];
    },
  };
}

const julianDaysBefore = (year: number): number => 365 * year + Math.ceil(year / 4);
const gregorianDaysBefore = (year: number): number =>
  julianDaysBefore(year) - Math.ceil(year / 100) + Math.ceil(year / 400);

/** Julian until 4 October 1582, which the Gregorian 15 October followed. */
function mixedCalendar(): Calendar {
  const [julian, gregorian] = [calendarOf(julianDaysBefore), calendarOf(gregorianDaysBefore)];
  const reform = gregorian.count([1582, 10, 15]);
  const shift = reform - julian.count([1582, 10, 5]);
  return {
    count: (day) => (gregorian.count(day) >= reform ? gregorian.count(day) : julian.count(day) + shift),
    date: (count) => (count >= reform ? gregorian.date(count) : julian.date(count - shift)),
  };
}

function calendarNamed(name: string): Calendar | undefined {
  if (/^(standard|gregorian)$/.test(name)) return mixedCalendar();
  if (/^(proleptic_gregorian|tai)$/.test(name)) return calendarOf(gregorianDaysBefore);
  if (name === 'julian') return calendarOf(julianDaysBefore);
  const days = /^(36[056])(_days?)?$/.exec(name.replace(/^no_?leap$/, '365').replace('all_leap', '366'))?.[1];
  return days ? calendarOf((year) => Number(days) * year) : undefined;
}

const DAY = 86400;
const SECONDS_IN: [RegExp, number][] = [
  [/^(nanosec(ond)?s?|ns)$/, 1e-9],
  [/^(microsec(ond)?s?|us)$/, 1e-6],
  [/^(millisec(ond)?s?|msecs?|ms)$/, 1e-3],
  [/^(sec(ond)?s?|s)$/, 1],
  [/^min(ute)?s?$/, 60],
  [/^(hours?|hrs?|h)$/, 3600],
  [/^(days?|d)$/, DAY],
  [/^weeks?$/, 7 * DAY],
  [/^common_years?$/, 365 * DAY],
];

const UNITS =
  /^(\w+)\s+since\s+([+-]?\d{1,6})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[t\s]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:z|utc|gmt)?\s*(?:([+-]|(?<=\s))(\d\d?):?(\d\d)?)?$/;

/** Some thirty million years. */
const MOST_SECONDS = 1e15;

const padded = (number: number, digits = 2): string => `${number}`.padStart(digits, '0');

/**
 * ISO dates, in UTC, for times in `units` such as "hours since 1900-1-1". Undefined if they are no dates: where the
 * calendar is unknown, or where they count months or years, whose length it does not fix.
 */
export function datesOf(times: readonly number[], units: string, calendarName = 'standard'): string[] | undefined {
  const name = calendarName.trim().toLowerCase() || 'standard';
  const [calendar, parts] = [calendarNamed(name), UNITS.exec(units.trim().toLowerCase().slice(0, 100))];
  if (!calendar || !parts) return undefined;
  const [, unit, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, sign, zoneHour = 0, zoneMinute = 0] =
    parts;
  const evenMonth = name.startsWith('360') && /^months?$/.test(unit) ? 30 * DAY : undefined;
  const length = SECONDS_IN.find(([names]) => names.test(unit))?.[1] ?? evenMonth;
  if (!length || !times.every((time) => Math.abs(time * length) < MOST_SECONDS)) return undefined;
  if (+month < 1 || +month > 12 || +day < 1 || +day > 31) return undefined;
  const start = calendar.count([+year, +month, +day]);
  const zone = (sign === '-' ? -60 : 60) * (60 * +zoneHour + +zoneMinute);
  const clock = 3600 * +hour + 60 * +minute + +second - zone;
  return times.map((time) => {
    const seconds = clock + time * length;
    const whole = Math.floor(seconds / DAY);
    // A fraction of a day or an hour is rarely exact, and stands for a whole second.
    const grain = length > 1 && Number.isInteger(+second) ? 1000 : 1;
    const rounded = Math.round(((seconds - whole * DAY) * 1000) / grain) * grain;
    const [y, m, d] = calendar.date(start + whole + Math.floor(rounded / (1000 * DAY)));
    const ofDay = new Date(rounded).toISOString().slice(10, -1).replace('.000', '');
    return `${y < 0 ? '-' : ''}${padded(Math.abs(y), 4)}-${padded(m)}-${padded(d)}${ofDay}`;
  });
}
