/** Keys and passwords, which stay out of the text index unless the user asks for them. */

const SECRET_NAMES = [
  /^id_(?:rsa|dsa|ecdsa|ed25519|xmss)(?!.*\.pub$)/,
  /^ssh_host_.*_key$/,
  /\.(?:pem|key|p8|p12|pfx|ppk|jks|keystore|keytab|kdbx?|psafe3|keychain(?:-db)?|keyring|kwl)$/,
  /\.(?:ovpn|tfvars|tfstate|env)$/,
  /^\.env(?:\.|rc$)/,
  /^[._](?:netrc|pgpass|my\.cnf|npmrc|pypirc|htpasswd|htdigest|git-credentials|s3cfg|boto)$/,
  /^\.(?:dockercfg|vault-token|authinfo|msmtprc|fetchmailrc|smbcredentials|\w+_history)$/,
  /^(?:g?shadow-?|master\.passwd|pgpass\.conf|secring\.gpg|wallet\.dat|kubeconfig|rclone\.conf)$/,
  /^(?:logins\.json|key[34]\.db|wp-config\.php|client_secret.*\.json)$/,
  /^\.?(?:credentials|secrets?)(?:\.(?:json|ya?ml|toml|ini|xml|csv|conf|properties))?$/,
];
const SECRET_PATHS = /(?:^|\/)(?:\.docker\/config\.json|\.kube\/config|\.config\/gh\/hosts\.yml)$/;
const BACKUP = /(?:~|\.(?:bak|old|orig|gz))$/;
const KEYNOTE = 'application/vnd.apple.keynote';

/** Whether a file's name or path shows that it holds keys or passwords. Keynote also uses `.key`. */
export function isSecretName(path: string, mime?: string): boolean {
  if (mime === KEYNOTE) return false;
  const name = path
    .slice(path.lastIndexOf('/') + 1)
    .toLowerCase()
    .replace(BACKUP, '');
  return SECRET_NAMES.some((pattern) => pattern.test(name)) || SECRET_PATHS.test(path);
}

/** Source code names the first line of a key too, so the key's own digits must follow. */
const KEY_START =
  /-{4,5} ?BEGIN [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)? ?-{4,5}[^]{0,300}?[A-Za-z\d+/]{40}/;
const CUT_KEY_START = /-{4,5} ?BEGIN [A-Z\d ]{0,30}PRIVATE KEY[^]{0,300}$/;
const OTHER_KEYS = /^(?:PuTTY-User-Key-File-\d|AGE-SECRET-KEY-1|-+BEGIN OpenVPN Static key)/m;
const KEY_END = /-{4,5} ?END [A-Z\d ]{0,40}-{4,5}|(?:^|\s)\p{L}{1,20} \p{L}{1,20} \p{L}/u;

/** Whether the start of a text file holds a private key. */
export function holdsPrivateKey(head: Buffer): boolean {
  const text = head.toString('latin1').replaceAll('\0', '');
  return (
    (text.includes('PRIVATE KEY') && KEY_START.test(text)) || OTHER_KEYS.test(text.slice(0, 999))
  );
}

/** Takes private keys out of a document's text, such as one that was pasted into a mail. */
export class KeyFilter {
  #isInKey = false;

  /** A key may go on from one piece into the next. One without a last line ends where prose starts. */
  filter(piece: string, isCut: boolean): string {
    let kept = '';
    let rest = piece;
    for (;;) {
      if (this.#isInKey) {
        const end = KEY_END.exec(rest);
        if (!end) return kept;
        rest = rest.slice(end.index + (end[0].startsWith('-') ? end[0].length : 0));
        this.#isInKey = false;
      }
      const start =
        rest.includes('PRIVATE KEY') &&
        (KEY_START.exec(rest) ?? (isCut && CUT_KEY_START.exec(rest)));
      if (!start) return kept + rest;
      kept += rest.slice(0, start.index);
      rest = rest.slice(start.index + start[0].length);
      this.#isInKey = true;
    }
  }

  reset(): void {
    this.#isInKey = false;
  }
}
