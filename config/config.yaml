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
#   people: multi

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

# The daemon. Times are seconds.
# watch:
#   watcher: auto # or chokidar, inotify, poll
#   poll: 2 # between two looks at a folder that is polled
#   reconcile: 3600 # between two comparisons of everything
#   quiet: 1 # without a change before the stores are written
#   flush: 30 # the longest that stores wait under constant change
