/** Stored values as cells, which can be written as text without any loss. */

import { wkbToGeoJSON } from '@uwdata/wk-geojson';
import { viewOf } from '../../bytes.js';
import { cellText, Spelled } from '../../cell.js';
import { type Conversion, convert, deepConversion, type StoredType } from '../../stored-type.js';

const DAY_SECONDS = 86400;

/** A whole number with a point before its last `scale` digits. */
function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A moment in ISO 8601, without a zone. One past the calendar stays a count of seconds. */
function momentText(ticks: bigint, digits: number): string {
  const second = 10n ** BigInt(digits);
  const fraction = ((ticks % second) + second) % second;
  const whole = new Date(1000 * Number((ticks - fraction) / second)).toJSON();
  if (!whole) return decimalText(ticks, digits);
  return `${whole.slice(0, -5)}${digits > 0 ? `.${String(fraction).padStart(digits, '0')}` : ''}`;
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Old writers store text as bare bytes. What is no text is written in hexadecimal. */
function bytesText(bytes: Uint8Array): string {
  const text = UTF8.decode(bytes);
  return /\ufffd|[^\P{Cc}\t\n\r]/u.test(text) ? `0x${hexOf(bytes)}` : text;
}

function shapeOf(bytes: Uint8Array): unknown {
  try {
    return wkbToGeoJSON(bytes);
  } catch {
    return `0x${hexOf(bytes)}`;
  }
}

function intervalText(bytes: Uint8Array): string {
  const [months, days, ms] = [0, 4, 8].map((at) => viewOf(bytes).getUint32(at, true));
  return `P${months}M${days}DT${ms / 1000}S`;
}

function ofPlain(type: StoredType): Conversion {
  switch (type.kind) {
    case 'decimal':
      return (unscaled: bigint) => {
        const text = decimalText(unscaled, type.scale);
        return new Spelled(Number(text), text);
      };
    case 'date':
      return (days: number) => momentText(BigInt(days * DAY_SECONDS), 0).split('T')[0];
    case 'timestamp':
      return (ticks: bigint) => momentText(ticks, type.digits) + (type.isUtc ? 'Z' : '');
    case 'time':
      return (ticks: bigint) => new Spelled(Number(ticks), momentText(ticks, type.digits).slice(11));
    case 'duration':
      return (ticks: bigint) => {
        const seconds = decimalText(ticks, type.digits)
          .replace(/(\.\d*?)0+$/, '$1')
          .replace(/\.$/, '');
        return new Spelled(Number(ticks), seconds.replace(/^(-?)(.*)/, '$1PT$2S'));
      };
    case 'bytes':
      if (type.holds === 'uuid')
        return (bytes: Uint8Array) => hexOf(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
      if (type.holds === 'anything') return type.length > 0 ? (bytes: Uint8Array) => `0x${hexOf(bytes)}` : bytesText;
      return type.holds === 'shape' ? shapeOf : intervalText;
    default:
      return null;
  }
}

export function readableConversion(type: StoredType): Conversion {
  const deep = deepConversion(type, ofPlain);
  if (type.kind !== 'map') return deep;
  return (stored: unknown) => {
    const entries = convert(deep, stored) as { key: unknown; value: unknown }[];
    const record = Object.fromEntries(entries.map(({ key, value }) => [cellText(key), value]));
    return Object.keys(record).length === entries.length ? record : entries;
  };
}
