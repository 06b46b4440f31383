import { messageOf } from '../../model/errors.js';

/** A fault stops some work. A warning is a lack that may be meant, or trouble to come. */
export type Finding =
  | { check: string; level: 'ok'; message: string }
  | { check: string; level: 'warning' | 'fault'; message: string; remedy: string };

/** Makes the findings of one check. */
export interface Verdicts {
  ok: (message: string) => Finding;
  warning: (message: string, remedy: string) => Finding;
  fault: (message: string, remedy: string) => Finding;
  /** A fault from an error. Those of metamine name their own remedy after a semicolon. */
  failure: (error: unknown, remedy: string) => Finding;
}

export function verdictsOf(check: string): Verdicts {
  const fault: Verdicts['fault'] = (message, remedy) => ({
    check,
    level: 'fault',
    message,
    remedy,
  });
  return {
    ok: (message) => ({ check, level: 'ok', message }),
    warning: (message, remedy) => ({ check, level: 'warning', message, remedy }),
    fault,
    failure(error, remedy) {
      const whole = messageOf(error);
      const [, message, own] = OWN_REMEDY.exec(whole) ?? [];
      return fault(message ?? whole, own ?? remedy);
    },
  };
}

const OWN_REMEDY = /^(.+?); ((?:rebuild|move|upgrade|raise|free|create|have|give|stop) .+)$/s;
