# The config of metamine. Every key is optional, and the values shown are the defaults or examples.
# Relative paths start at this file.

# The folders that `scan` and `watch` take when none is named.
roots: []

# What to leave out, in gitignore syntax. Hidden files, caches and bins are left out already.
# exclude: ['*.tmp', 'build/']

# This machine's name in records.
# host: laptop

# Fields of your own: text, multi, number or date. Each takes the key of its name from any source.
# fields:
#   client: text
#   crew: multi

# What one file may cost.
# limits:
#   timeout: 30 # seconds for one miner
#   memory: 512MB
#   block: 16MB # a sidecar or a metadata block
#   value: 64KB # an attribute file or one value
#   depth: 200 # levels of XML or YAML

# Built-in miners are on unless set to false; only hash is off, as it reads whole files.
# miners:
#   hash: true
#   sidecar: { suffix: meta, hidden: true }
#   xattr: { priority: 90 }

# Where `set` writes: to the scribe of highest priority that can hold the value.
# The priorities are embedded 60, xattr 40 and sidecar 20.
# scribes:
#   embedded: false # never change the content of a file
#   sidecar: { priority: 50 } # sidecars before extended attributes

# Copies of the index, kept current by `scan` and `watch`.
# stores:
#   - { type: json, file: out/meta.json }
#   - { type: xml, file: out/meta.xml }
#   - { type: postgres, url: 'postgres:///catalog' }
#   - { type: lmdb, folder: out/index }

# The text inside documents, for `search` and `content:`. `text: false` switches it off, and deletes it.
# text:
#   include: [~/Documents] # only here: folders, or patterns in gitignore syntax
#   exclude: [~/Documents/Diary, '*.log']
#   types: [document, mail] # only these, each as after `type:` in a query
#   excludeTypes: [archive]
#   languages: [english, german] # in which a search finds other forms of a word
#   secrets: false # true also indexes files that hold keys or passwords
#   ocr: # reads scanned pages with the system's tesseract; off by default, and `true` will do
#     languages: [eng, deu] # as `tesseract --list-langs` names them
#     images: [~/Documents/Scans] # where pictures are read too; true is everywhere
#     timeout: 120 # seconds for one page
#   limits: # for one file, with all its members
#     length: 256MB # characters of text
#     pages: 50000
#     members: 200000 # of archives, and attachments
#     depth: 5 # archives and attachments inside each other
#     unpacked: 8GB
#     timeout: 900 # seconds

# The daemon. Times are seconds.
# watch:
#   watcher: auto # or chokidar, inotify, poll
#   poll: 2 # between two looks at a folder that is polled
#   reconcile: 3600 # between two comparisons of everything
#   quiet: 1 # without a change before the stores are written
#   flush: 30 # the longest that stores wait under constant change

# The web page. With this key the daemon serves it too; `metamine serve` prints the link.
# serve:
#   daemon: true # false keeps these settings for `metamine serve` alone
#   port: 6382
#   readOnly: true
