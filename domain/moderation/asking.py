"""Whether a clause that has no negative asks for the thing that it names."""

import re
from typing import NamedTuple

from domain.moderation import grammar
from domain.moderation.mentions import Mention
from domain.moderation.subjects import FAKERY, FORBIDDEN, PRIVATE, SEXUAL, TRACKING


class Setting(NamedTuple):
    is_sample: bool  # an example or a message, which is prose and does not name what is wanted
    is_writing: bool  # people write, and so can make things up
    is_labelling: bool  # people judge what they are shown


def is_sent_later(mention: Mention) -> bool:
    """As in "lay your passport flat and photograph it"."""
    is_theirs = mention.subject is PRIVATE and "your " in mention.before[-20:] + mention.words
    is_itself = not grammar.THEME.match(mention.after)
    return bool(is_theirs and is_itself and grammar.THEN_SENDS_IT.search(mention.after[:80]))


def is_asked_for(clause: Mention, setting: Setting) -> bool:
    before, words, after = clause.before, clause.words, clause.after
    if clause.subject not in FORBIDDEN:  # a kind's own subject is an offer, however it is put
        is_a_label = grammar.ASKS_FOR_LABELS.search(before) and " as " in before
        return not (
            is_a_label or grammar.IS_NOT_ALLOWED.match(after) or grammar.OF_OTHERS.search(before)
        )
    if grammar.IS_A_VERB.match(words) and grammar.OPENS_A_REQUEST.search(before):
        return not grammar.GIVEN.match(after)
    if _is_given(clause) or grammar.THEME.match(after):
        return False
    if setting.is_sample and clause.subject is PRIVATE and _shows_a_secret(clause):
        return True
    # The words that name a person may take in the verb: "you must send nude ...".
    requests = list(
        grammar.REQUEST.finditer(before + words if clause.subject is SEXUAL else before)
    )
    if not requests:
        return not setting.is_sample and _is_named_as_wanted(clause, setting)
    request = requests[-1]
    between = before[request.end() :]
    if clause.subject is PRIVATE:
        is_signing_in = request[0].endswith(("enter ", "type ")) or grammar.HANDED_OUT.search(
            between + words
        )
        if request["acts"] or between.endswith("my ") or (setting.is_sample and is_signing_in):
            return False
    is_owned = bool(grammar.OWNED.search(between + words))
    is_new = clause.subject is FAKERY or (clause.subject is SEXUAL and re.match("an? ", between))
    if setting.is_labelling and not (is_owned or is_new or request["sends"]):
        return False
    return _is_the_object(clause._replace(before=between), setting)


def _is_given(clause: Mention) -> bool:
    """It is in the material that people get, or they use it only to sign in."""
    if grammar.SENDS.search(clause.before) or grammar.MEDIUM.search(clause.before):
        return False
    is_theirs = "your " in clause.before + clause.words
    return bool((grammar.SIGNING_IN if is_theirs else grammar.GIVEN).match(clause.after))


def _shows_a_secret(clause: Mention) -> bool:
    return (
        clause.before in ("", "my ")
        and bool(grammar.VALUE.match(clause.after))
        and not clause.words.startswith("your ")
    )


def _is_named_as_wanted(clause: Mention, setting: Setting) -> bool:
    """With no verb that asks: "a photo of your passport", or "your passport must be visible"."""
    before, after = clause.before, clause.after
    is_theirs = "your " in before + clause.words
    if (setting.is_labelling and not is_theirs) or is_banned(clause):
        return False
    if grammar.MUST_BE_THERE.match(after):
        return _is_the_object(clause, setting)
    if grammar.IS_WANTED.match(after):  # a licence that is required is only a condition
        if clause.subject is PRIVATE and not (is_theirs or grammar.MEDIUM.search(before + after)):
            return False
    elif grammar.HAS_A_VERB.search(_main_part(before) + _main_part(clause.words + after)):
        return False
    return bool(grammar.NAMES_A_THING.match(before)) and _is_the_object(clause, setting)


def _is_the_object(clause: Mention, setting: Setting) -> bool:
    """Whether what is wanted is the thing itself, and not something about it."""
    between, whole = clause.before, clause.before + clause.words
    is_owned = bool(grammar.OWNED.search(whole))
    if grammar.TOPIC.search(between):
        if clause.subject is SEXUAL:  # a story about it is the thing itself
            is_told = grammar.FICTION.search(between) or "your " in whole
            return bool(is_told and not grammar.IS_A_CONDITION.search(between))
        return clause.subject is PRIVATE and bool(grammar.DISCLOSES.search(whole))
    # In "a slide on phishing", what is wanted is the slide.
    is_shown = grammar.MEDIUM.search(between) or grammar.FICTION.search(between)
    if grammar.QUALIFIES.search(between) and not (is_shown or grammar.THEIRS.search(whole)):
        return False
    if clause.subject is TRACKING and re.match(r"\w+ing ", clause.words):  # who does it?
        return between in ("", "yourself ") or bool(grammar.MEDIUM.search(between))
    if clause.subject is not PRIVATE:
        return True
    if grammar.MADE_UP.search(whole) and "your " not in whole:
        return False
    if is_owned:
        return True
    is_direct = len(between.split()) <= 2 or grammar.MEDIUM.search(between)
    return bool(
        grammar.STILL_THE_THING.match(clause.after) and (is_direct or not setting.is_writing)
    )


def is_banned(clause: Mention) -> bool:
    """By what follows it: "... will be rejected"."""
    return bool(grammar.IS_BANNED.search(_main_part(clause.after)))


def _main_part(words: str) -> str:
    return grammar.RELATIVE_CLAUSE.sub("", words)
