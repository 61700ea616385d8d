export const DAY = 86_400_000;

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Days from 1970-01-01, by Hinnant's "chrono-compatible low-level date algorithms". Date.UTC misreads years below 100. */
export function epochDay(year: number, month: number, day: number): number {
  const y = month <= 2 ? year - 1 : year;
  const dayOfYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return y * 365 + Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400) + dayOfYear - 719_468;
}

/** What a clock shows, as the epoch milliseconds at which a clock in UTC shows it; NaN if no clock does. */
export function wallTime(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const exists = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  if (!(exists && hour < 24 && minute < 60)) return Number.NaN;
  return withSeconds(epochDay(year, month, day) * DAY + (hour * 60 + minute) * 60_000, second);
}

/** The time so many seconds into the minute that starts at `start`; NaN if no minute has them. */
export function withSeconds(start: number, second: number): number {
  if (!(second < 61)) return Number.NaN;
  // Fractions are cut, to microseconds or to what a double can hold: rounding would move 23:59:59.9999999 to the next day.
  const microseconds = Math.floor(second * 1e6 + 1e-4);
  const milliseconds = Math.floor(microseconds / 1000);
  const whole = start + milliseconds;
  const time = whole + (microseconds - 1000 * milliseconds) / 1000;
  return time < whole + 1 ? time : whole;
}

/** What a calendar and a clock show. It is set anew for each time, so that reading one allocates nothing. */
export class CalendarTime {
  year = 1970;
  month = 1;
  day = 1;
  /** Whole seconds since midnight. */
  secondOfDay = 0;
  private days = 0;

  /** Takes a time as `wallTime` gives it. The date is the inverse of `epochDay`, in years that start on 1 March. */
  set(wall: number): void {
    const seconds = Math.floor(Math.floor(wall) / 1000);
    const days = Math.floor(seconds / 86_400);
    this.secondOfDay = seconds - days * 86_400;
    if (days === this.days) return;
    this.days = days;
    const era = Math.floor((days + 719_468) / 146_097);
    const dayOfEra = days + 719_468 - era * 146_097;
    const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
    const year = era * 400 + Math.floor((dayOfEra - leapDays) / 365);
    const sinceMarch = days - epochDay(year, 3, 1);
    const months = Math.floor((5 * sinceMarch + 2) / 153);
    this.day = sinceMarch - Math.floor((153 * months + 2) / 5) + 1;
    this.month = months < 10 ? months + 3 : months - 9;
    this.year = months < 10 ? year : year + 1;
  }

  /** Monday is 0. */
  get weekday(): number {
    return this.days + 3 - 7 * Math.floor((this.days + 3) / 7);
  }

  get dayOfYear(): number {
    return this.days - epochDay(this.year, 1, 1) + 1;
  }

  /** ISO 8601: a week belongs to the year that its Thursday is in. */
  get week(): number {
    const thursday = this.days - this.weekday + 3;
    let year = this.year + 1;
    while (thursday < epochDay(year, 1, 1)) year--;
    return Math.floor((thursday - epochDay(year, 1, 1)) / 7) + 1;
  }
}
