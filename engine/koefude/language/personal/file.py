"""The file of the user's own words, chosen spellings, frequent phrases and written sentences."""

import contextlib
import functools
import itertools
import sqlite3
import threading
from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from koefude.errors import KoefudeError
from koefude.language.conversion import Phrase
from koefude.language.dictionary import Dictionary
from koefude.language.personal.sentences import sentences_of, uses, written_sentences
from koefude.language.personal.snapshot import (
    COMMITS_COUNTED,
    EARLIER_CHARACTERS,
    PersonalSnapshot,
    newest_ids,
    read_book,
    read_choices,
    read_word_rows,
    row_of_sentence,
    sentence_of_row,
    verify_sentence_row,
)
from koefude.language.personal.spellings import Spelling, head_of, whole_of
from koefude.language.personal.words import PARTS, Word, checked
from koefude.language.written_text import TextReader
from koefude.messages import Message
from koefude.storage.databases import DamageError, Migration, Schema, is_blank
from koefude.storage.folders import data_folder
from koefude.storage.spares import identity_of

_CURE = Message("Restore it from a backup, or move it away to start afresh.")
_UNKNOWN = object()  # a stamp that no file has
_SENTENCE_KINDS = ("sentences", "earlier_sentences")  # the tables for commits and for files
_LONGEST_KEPT = 5000  # characters of one text in the phrase book
_MOST_REPEATS = 20  # of one sentence from files, so that a form's or a log's fixed lines can't fill the room


def _verify_rows(database: sqlite3.Connection) -> None:
    texts = "typeof(reading) != 'text' OR typeof(text) != 'text'"
    last = Dictionary.class_count - 1
    classes = " OR ".join(f"{side}_class NOT BETWEEN 0 AND {last}" for side in ("left", "right", "ending"))
    for table, fault in (("words", texts), ("phrases", texts), ("spellings", f"{texts} OR {classes}")):
        if database.execute(f"SELECT 1 FROM {table} WHERE {fault}").fetchone():
            raise sqlite3.DatabaseError(table)
        deque(database.execute(f"SELECT * FROM {table}"), maxlen=0)  # reading fails on text that is not UTF-8
    if {part for (part,) in database.execute("SELECT DISTINCT part FROM words")} - PARTS.keys():
        raise sqlite3.DatabaseError("a part of speech")
    for table in _SENTENCE_KINDS:
        for row in database.execute(f"SELECT text, phrases, checksum FROM {table}"):
            verify_sentence_row(*row)
    read_book(database)


_FIRST_TABLES = (
    """CREATE TABLE words (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        reading TEXT NOT NULL, text TEXT NOT NULL, part TEXT NOT NULL, comment TEXT NOT NULL,
        UNIQUE (reading, text, part)
    )""",
    "CREATE TABLE commits (id INTEGER PRIMARY KEY AUTOINCREMENT)",
    """CREATE TABLE phrases (
        ticket INTEGER NOT NULL REFERENCES commits ON DELETE CASCADE, reading TEXT NOT NULL, text TEXT NOT NULL
    )""",
    "CREATE INDEX phrases_by_ticket ON phrases (ticket)",
    "CREATE INDEX phrases_by_reading ON phrases (reading, text)",
    """CREATE TABLE spellings (
        id INTEGER PRIMARY KEY AUTOINCREMENT, ticket INTEGER NOT NULL,
        reading TEXT NOT NULL, text TEXT NOT NULL, left_class INTEGER NOT NULL, right_class INTEGER NOT NULL,
        ending TEXT NOT NULL, ending_class INTEGER NOT NULL
    )""",
)
_SECOND_TABLES = (
    """CREATE TABLE sentences (
        id INTEGER PRIMARY KEY AUTOINCREMENT, ticket INTEGER NOT NULL REFERENCES commits ON DELETE CASCADE,
        text TEXT NOT NULL, phrases TEXT NOT NULL, checksum INTEGER NOT NULL
    )""",
    "CREATE INDEX sentences_by_ticket ON sentences (ticket)",
    """CREATE TABLE earlier_sentences (
        id INTEGER PRIMARY KEY AUTOINCREMENT, text TEXT NOT NULL, phrases TEXT NOT NULL, checksum INTEGER NOT NULL
    )""",
    "CREATE TABLE book (number INTEGER PRIMARY KEY, text TEXT NOT NULL)",
)
_SCHEMA = Schema(
    noun=Message("words file"),
    mark=b"KoeW",
    version=3,
    tables=(*_FIRST_TABLES, *_SECOND_TABLES),
    if_foreign=_CURE,
    if_damaged=_CURE,
    verify_rows=_verify_rows,
    # Version 3 has the same tables, but more parts of speech, which an earlier Koefude would take for damage.
    migrations=(Migration(_FIRST_TABLES, _SECOND_TABLES), Migration((*_FIRST_TABLES, *_SECOND_TABLES), ())),
)


def check_words_file() -> None:
    """Read all of the one in the data folder, and raise KoefudeError if it is damaged. It is not restored."""
    _SCHEMA.check(_default_path())


def _default_path() -> Path:
    return data_folder() / "words.sqlite"


class _FileStamp(NamedTuple):
    """What shows, without opening a file, that it has changed."""

    inode: int
    time: int  # in nanoseconds
    size: int


class SentenceCounts(NamedTuple):
    """What came of learning from some texts."""

    new: int
    known: int  # they had been learned before
    dropped: int  # for want of room, of these texts or of those learned before


class PersonalWords:
    """The file of the user's words, chosen spellings, frequent phrases, written sentences and phrase book.

    Each call is one transaction, so threads and processes may share the file. Conversion reads only `snapshot`.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._snapshot: PersonalSnapshot | None = None  # kept only once somebody has asked for it
        self._stamp: object = _UNKNOWN  # the file's, when the snapshot was read
        self._updating = threading.Lock()  # a writer holds it while it waits for SQLite, so conversion only tries it

    @classmethod
    def open(cls, path: Path | None = None) -> Self:
        """By default, the file in the data folder. It is made by the first change."""
        personal = cls(path or _default_path())
        _SCHEMA.mend(personal.path)
        with _SCHEMA.transaction(personal.path) as database:
            database.execute("SELECT 1 FROM words LIMIT 1").fetchall()
        return personal

    def add(self, *words: Word) -> int:
        """All of them or none. Returns how many were new."""
        rows = [(word.reading, word.text, word.part, word.comment) for word in map(checked, words)]
        insert = "INSERT OR IGNORE INTO words (reading, text, part, comment) VALUES (?, ?, ?, ?)"
        with self._writing() as database:
            return database.executemany(insert, rows).rowcount

    def remove(self, word: Word) -> None:
        """Also forgets that it was ever written, or it would still be offered."""
        word = checked(word)
        with self._writing() as database:
            key = (word.reading, word.text, word.part)
            database.execute("DELETE FROM words WHERE reading = ? AND text = ? AND part = ?", key)
            _forget(database, word.reading, word.text)
            if (part := PARTS[word.part]).endings:
                _forget_sentences(database, Spelling(part.stem(word.reading), part.stem(word.text)))

    def words(self) -> list[Word]:
        """In the order in which they were added."""
        with _SCHEMA.transaction(self.path) as database:
            rows = read_word_rows(database, "SELECT reading, text, part, comment FROM words ORDER BY id", 4)
        return [Word(*row) for row in rows]

    def remember(self, phrases: Sequence[Phrase], chosen: Collection[Phrase]) -> int:
        """Keep a commit's phrases and sentences, and the spellings of the chosen. Returns a ticket."""
        dictionary = self._dictionary
        counted = [form for pair in _split(phrases, dictionary) for form in set(pair)]
        sentences = list(map(row_of_sentence, sentences_of(phrases)))
        with self._writing() as database:
            ticket = database.execute("INSERT INTO commits DEFAULT VALUES").lastrowid or 0
            database.executemany("INSERT INTO phrases VALUES (?, ?, ?)", [(ticket, f.reading, f.text) for f in counted])
            database.executemany("INSERT INTO sentences VALUES (NULL, ?, ?, ?, ?)", [(ticket, *s) for s in sentences])
            for head, whole in _split(chosen, dictionary):
                ending = whole.text.removeprefix(head.text)
                row = (ticket, head.reading, head.text, *head.classes, ending, whole.classes[1])
                database.execute("INSERT INTO spellings VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", row)
            # Twice as many are kept as counted, so that undoing a commit brings back the one that it pushed out.
            database.execute("DELETE FROM commits WHERE id <= ?", (ticket - 2 * COMMITS_COUNTED,))
        return ticket

    def unremember(self, ticket: int) -> None:
        with self._writing() as database:
            database.execute("DELETE FROM commits WHERE id = ?", (ticket,))
            database.execute("DELETE FROM spellings WHERE ticket = ?", (ticket,))

    def learn(self, *texts: str) -> SentenceCounts:
        """Keep the sentences of the user's earlier writing, all or none. If there are too many, the last are kept.

        A sentence is kept as many times as these texts have it, so learning them again, edited or not, doubles nothing.
        """
        found = [sentence for text in dict.fromkeys(texts) for sentence in written_sentences(text)]
        wanted, left_out = _last_that_fit(found)
        with _SCHEMA.transaction(self.path) as database:
            new = _not_yet_learned(database, wanted)
        if not new:
            return SentenceCounts(0, len(found) - left_out, left_out)
        reader = TextReader(self._dictionary)  # reading is slow, so it is done before the file is locked
        rows = {
            text: row_of_sentence(
                tuple(Spelling(each.reading, each.text, each.classes) for each in reader.phrases(text))
            )
            for text in set(new)
        }
        with self._writing() as database:
            new = [text for text in _not_yet_learned(database, wanted) if text in rows]
            database.executemany("INSERT INTO earlier_sentences VALUES (NULL, ?, ?, ?)", [rows[text] for text in new])
            oldest = min(newest_ids(database, "earlier_sentences", EARLIER_CHARACTERS), default=0)
            pushed_out = database.execute("DELETE FROM earlier_sentences WHERE id < ?", (oldest,)).rowcount
        return SentenceCounts(len(new), len(found) - left_out - len(new), left_out + pushed_out)

    def forget_writing(self) -> int:
        """Drop every sentence and phrase, of commits and of texts, and return the count of sentences.

        Added words, chosen spellings and the phrase book stay.
        """
        if is_blank(self.path):
            return 0
        with self._writing() as database:
            count = sum(database.execute(f"DELETE FROM {table}").rowcount for table in _SENTENCE_KINDS)
            database.execute("DELETE FROM commits")
        return count

    def keep_text(self, text: str) -> int | None:
        """Put it in the phrase book under the lowest free number, which is returned. None if it is there already."""
        if not text.strip() or len(text) > _LONGEST_KEPT:
            raise KoefudeError(
                Message("The phrase book keeps texts of 1 to {most} characters. Select another.", most=_LONGEST_KEPT)
            )
        text = text.encode("utf-8", "replace").decode()  # SQLite refuses half of a surrogate pair
        with self._writing() as database:
            book = read_book(database)
            if text in book.values():
                return None
            number = next(each for each in itertools.count(1) if each not in book)
            database.execute("INSERT INTO book VALUES (?, ?)", (number, text))
        return number

    def drop_text(self, number: int) -> None:
        """From the phrase book. The others keep their numbers."""
        with self._writing() as database:
            database.execute("DELETE FROM book WHERE number = ?", (number,))

    def spellings(self) -> list[Spelling]:
        """The latest choice for each reading, newest first."""
        return [head for head, _ in self.choices()]

    def forget(self, spelling: Spelling) -> None:
        """The sentences that use it go too. An earlier choice for the same reading, if there was one, holds again."""
        with self._writing() as database:
            _forget(database, spelling.reading, spelling.text)

    def choices(self) -> list[tuple[Spelling, Spelling]]:
        """Each of `spellings`, with the whole phrase in which it was chosen."""
        with _SCHEMA.transaction(self.path) as database:
            return list(read_choices(database))

    def beginning_with(self, readings: Iterable[str], most: int) -> dict[str, list[Spelling]]:
        """For each reading, what it begins in the snapshot: phrases, the commonest first, and then user words."""
        snapshot = self.snapshot()
        return {reading: snapshot.beginning_with(reading, most) for reading in readings}

    def snapshot(self) -> PersonalSnapshot:
        """The file's content, in memory. Only the first call waits for the file, or refuses a damaged one.

        It holds every change that was made through this object, and those of others unless the file is locked.
        """
        if self._snapshot is None:
            with self._updating:
                stamp = self._stamp_now()
                with _SCHEMA.transaction(self.path) as database:
                    self._snapshot, self._stamp = self._updated(PersonalSnapshot(), database), stamp
        elif self._stamp_now() != self._stamp and self._updating.acquire(blocking=False):
            try:
                self._catch_up(self._snapshot)
            finally:
                self._updating.release()
        return self._snapshot

    @functools.cached_property
    def _dictionary(self) -> Dictionary:
        return Dictionary()

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """The new snapshot is read inside the transaction, since another program may lock the file as it ends."""
        with self._updating:
            with _SCHEMA.transaction(self.path, write=True) as database:
                yield database
                snapshot = self._snapshot and self._updated(self._snapshot, database)
            if snapshot:
                self._snapshot, self._stamp = snapshot, _UNKNOWN
                self._catch_up(snapshot)  # which finds the new stamp, and spares conversion that work

    def _catch_up(self, snapshot: PersonalSnapshot) -> None:
        """Read what others have changed, if that can be done without waiting."""
        stamp = self._stamp_now()
        try:
            if stamp is None:
                self._snapshot = PersonalSnapshot()
            else:
                with _SCHEMA.reading_at_once(self.path) as database:
                    self._snapshot = self._updated(snapshot, database)
        except DamageError:
            pass  # conversion goes on with what it has, and the next write restores the file or reports the damage
        except KoefudeError:
            return  # the old stamp stays, so the next call tries again
        self._stamp = stamp

    def _updated(self, snapshot: PersonalSnapshot, database: sqlite3.Connection) -> PersonalSnapshot:
        stamp = self._stamp_now()
        return snapshot.updated(database, origin=(stamp and stamp.inode, identity_of(database)))

    def _stamp_now(self) -> _FileStamp | None:
        """None if there is no file."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        return _FileStamp(status.st_ino, status.st_mtime_ns, status.st_size)


def _split(phrases: Iterable[Phrase], dictionary: Dictionary) -> list[tuple[Spelling, Spelling]]:
    return [(head_of(whole, dictionary), whole) for phrase in phrases if (whole := whole_of(phrase))]


def _forget(database: sqlite3.Connection, reading: str, text: str) -> None:
    database.execute("DELETE FROM spellings WHERE reading = ? AND text = ?", (reading, text))
    database.execute(
        """DELETE FROM phrases WHERE instr(reading, ?1) = 1 AND instr(text, ?2) = 1
        AND substr(reading, length(?1) + 1) = substr(text, length(?2) + 1)""",
        (reading, text),
    )
    _forget_sentences(database, Spelling(reading, text))


def _forget_sentences(database: sqlite3.Connection, spelling: Spelling) -> None:
    for table in _SENTENCE_KINDS if spelling.text else ():
        select = f"SELECT id, text, phrases, checksum FROM {table} WHERE instr(text, ?)"
        rows = database.execute(select, (spelling.text,)).fetchall()
        ids = [(number,) for number, *row in rows if uses(sentence_of_row(*row), spelling)]
        database.executemany(f"DELETE FROM {table} WHERE id = ?", ids)


def _last_that_fit(sentences: Sequence[str]) -> tuple[list[str], int]:
    """Those to keep, in their order, and how many came before the first of them."""
    kept, repeats, room, at = [], Counter[str](), EARLIER_CHARACTERS, len(sentences)
    for text in reversed(sentences):
        repeats[text] += 1
        if repeats[text] <= _MOST_REPEATS:
            if (room := room - len(text)) < 0:
                break
            kept.append(text)
        at -= 1
    return kept[::-1], at


def _not_yet_learned(database: sqlite3.Connection, sentences: Iterable[str]) -> list[str]:
    stored, new = Counter(text for (text,) in database.execute("SELECT text FROM earlier_sentences")), []
    for text in sentences:
        stored[text] -= 1
        if stored[text] < 0:
            new.append(text)
    return new
