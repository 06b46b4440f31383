/** The connection parameters of libpq 18, and what metamine does with each. docs/postgres.md lists them. */

export interface Parameter {
  /** Stands in for it where the URL leaves it out. */
  variable?: string;
  /** The values that metamine takes, as a list or as a pattern with its description. Absent: any. */
  takes?: readonly string[] | { pattern: RegExp; description: string };
}

const WHOLE = { pattern: /^\d+$/, description: 'a whole number' };
const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];
const METHOD = '(?:none|password|md5|scram-sha-256|gss|sspi|oauth)';

const HONOURED = {
  host: { variable: 'PGHOST' },
  hostaddr: { variable: 'PGHOSTADDR' },
  port: { variable: 'PGPORT' },
  dbname: { variable: 'PGDATABASE' },
  user: { variable: 'PGUSER' },
  password: { variable: 'PGPASSWORD' },
  passfile: { variable: 'PGPASSFILE' },
  options: { variable: 'PGOPTIONS' },
  application_name: { variable: 'PGAPPNAME' },
  fallback_application_name: {},
  connect_timeout: { variable: 'PGCONNECT_TIMEOUT', takes: WHOLE },
  keepalives: { takes: WHOLE },
  keepalives_idle: { takes: WHOLE },
  target_session_attrs: {
    variable: 'PGTARGETSESSIONATTRS',
    takes: ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'],
  },
  load_balance_hosts: { variable: 'PGLOADBALANCEHOSTS', takes: ['disable', 'random'] },
  channel_binding: { variable: 'PGCHANNELBINDING', takes: ['disable', 'prefer', 'require'] },
  require_auth: {
    variable: 'PGREQUIREAUTH',
    takes: {
      pattern: new RegExp(`^(!?)${METHOD}(?:,\\1${METHOD})*$`),
      description: 'a list of methods, all or none of them after a !',
    },
  },
  sslmode: {
    variable: 'PGSSLMODE',
    takes: ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'],
  },
  ssl: { takes: ['true'] },
  requiressl: { variable: 'PGREQUIRESSL', takes: ['0', '1'] },
  sslnegotiation: { variable: 'PGSSLNEGOTIATION', takes: ['postgres', 'direct'] },
  sslrootcert: { variable: 'PGSSLROOTCERT' },
  sslcrl: { variable: 'PGSSLCRL' },
  sslcert: { variable: 'PGSSLCERT' },
  sslkey: { variable: 'PGSSLKEY' },
  sslpassword: {},
  sslcertmode: { variable: 'PGSSLCERTMODE', takes: ['disable', 'allow'] },
  ssl_min_protocol_version: { variable: 'PGSSLMINPROTOCOLVERSION', takes: TLS_VERSIONS },
  ssl_max_protocol_version: { variable: 'PGSSLMAXPROTOCOLVERSION', takes: TLS_VERSIONS },
} as const satisfies Record<string, Parameter>;

export type Honoured = keyof typeof HONOURED;

/** With these values, doing nothing neither weakens a connection nor changes where it goes. */
const IGNORED: Record<string, Parameter> = {
  client_encoding: {},
  keepalives_interval: { takes: WHOLE },
  keepalives_count: { takes: WHOLE },
  tcp_user_timeout: { takes: WHOLE },
  gssencmode: { variable: 'PGGSSENCMODE', takes: ['disable', 'prefer'] },
  gsslib: {},
  gssdelegation: {},
  krbsrvname: {},
  sslcompression: {},
  sslsni: {},
  sslkeylogfile: {},
  min_protocol_version: { variable: 'PGMINPROTOCOLVERSION', takes: ['3.0'] },
  max_protocol_version: {},
  replication: { takes: ['0', 'false', 'off', 'no'] },
};

const REFUSED: Record<string, Parameter> = {
  service: { takes: [] },
  requirepeer: { variable: 'PGREQUIREPEER', takes: [] },
  sslcrldir: { variable: 'PGSSLCRLDIR', takes: [] },
  scram_client_key: { takes: [] },
  scram_server_key: { takes: [] },
  oauth_issuer: { takes: [] },
  oauth_client_id: { takes: [] },
  oauth_client_secret: { takes: [] },
  oauth_scope: { takes: [] },
};

export const PARAMETERS: ReadonlyMap<string, Parameter> = new Map(
  Object.entries<Parameter>({ ...HONOURED, ...IGNORED, ...REFUSED }),
);

/** Why a parameter cannot have this value, if it cannot. It never repeats the value. */
export function objectionTo(value: string, { takes }: Parameter): string | undefined {
  if (!takes) return undefined;
  if ('pattern' in takes)
    return takes.pattern.test(value) ? undefined : `which must be ${takes.description}`;
  if (takes.length === 0) return 'which metamine does not support';
  return takes.includes(value) ? undefined : `for which metamine takes only ${takes.join(', ')}`;
}
