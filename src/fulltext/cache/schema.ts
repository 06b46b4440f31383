/** Covers the tables and the way in which words are made. A cache of another format is made again. */
export const FORMAT = 1;

/** A store that is further behind compares all files. */
const KEPT_CHANGES = 20_000;

/**
 * A file has at most one text, which its copies share. A text is seen only through `files`, so it can be
 * written in many transactions. `sections`, `bodies` and `words` have the same ids: a search passes many
 * rows of `sections`, which therefore are small.
 *
 * `words` gets words that are folded and split already, and its tokenizer only cuts at the blanks.
 * `unused` lists the texts that may have no file. `totals` counts the sections of each language.
 * `recognized` holds what OCR read on each page, by its pixels and the languages. A row stays while its
 * text does or its file waits, so neither an interruption nor a tag inside the file repeats that work.
 * `changes` lists the latest writes to `files`, for stores that keep text. Its `mark` tells a change from
 * one with the same number in a cache that was made again or put back in time.
 */
export const SCHEMA = `
  CREATE TABLE meta (name TEXT PRIMARY KEY, value) WITHOUT ROWID;

  CREATE TABLE files (
    id INTEGER PRIMARY KEY, path BLOB NOT NULL UNIQUE, stamp TEXT NOT NULL, state TEXT NOT NULL,
    text INTEGER, problems TEXT);
  CREATE INDEX files_by_text ON files (text) WHERE text IS NOT NULL;
  CREATE INDEX files_waiting ON files (state) WHERE state <> 'done';

  CREATE TABLE texts (id INTEGER PRIMARY KEY AUTOINCREMENT, length INTEGER NOT NULL DEFAULT 0);
  CREATE TABLE keys (text INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, problems TEXT);
  CREATE TABLE unused (text INTEGER PRIMARY KEY);
  CREATE TRIGGER file_removed AFTER DELETE ON files WHEN old.text IS NOT NULL BEGIN
    INSERT INTO unused VALUES (old.text) ON CONFLICT DO NOTHING;
  END;

  CREATE TABLE changes (sequence INTEGER PRIMARY KEY, file INTEGER NOT NULL, mark INTEGER NOT NULL);
  CREATE TRIGGER log_put AFTER INSERT ON files BEGIN
    INSERT INTO changes (file, mark) VALUES (new.id, random() >> 12);
  END;
  CREATE TRIGGER log_removal AFTER DELETE ON files BEGIN
    INSERT INTO changes (file, mark) VALUES (old.id, random() >> 12);
  END;
  CREATE TRIGGER log_trim AFTER INSERT ON changes WHEN new.sequence % 1000 = 0 BEGIN
    DELETE FROM changes WHERE sequence < new.sequence - ${KEPT_CHANGES};
  END;

  CREATE TABLE sections (
    id INTEGER PRIMARY KEY AUTOINCREMENT, text INTEGER NOT NULL, length INTEGER NOT NULL,
    language TEXT NOT NULL);
  CREATE INDEX sections_by_text ON sections (text);
  CREATE TABLE bodies (
    id INTEGER PRIMARY KEY, page INTEGER, part TEXT, body BLOB NOT NULL, readings TEXT);

  CREATE TABLE recognized (
    key TEXT NOT NULL, file INTEGER NOT NULL, text INTEGER NOT NULL, words TEXT NOT NULL,
    PRIMARY KEY (key, file));
  CREATE INDEX recognized_by_text ON recognized (text, file);

  CREATE TABLE totals (language TEXT PRIMARY KEY, sections INTEGER) WITHOUT ROWID;
  CREATE TRIGGER section_added AFTER INSERT ON sections BEGIN
    UPDATE texts SET length = length + new.length WHERE id = new.text;
    INSERT INTO totals VALUES (new.language, 1) ON CONFLICT DO UPDATE SET sections = sections + 1;
  END;
  CREATE TRIGGER section_removed AFTER DELETE ON sections BEGIN
    DELETE FROM bodies WHERE id = old.id;
    UPDATE totals SET sections = sections - 1 WHERE language = old.language;
  END;

  CREATE VIRTUAL TABLE words USING fts5 (
    own, other, content = '', contentless_delete = 1, tokenize = 'ascii');
  CREATE VIRTUAL TABLE vocabulary USING fts5vocab (words, 'row');
  INSERT INTO words (words, rank) VALUES ('hashsize', ${16 * 2 ** 20}), ('automerge', 8)`;
