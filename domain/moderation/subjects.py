"""The things that a job may not ask for, by the words that name them.

To name one is no offence: `stance` judges whether it is asked for. Most are named by a phrase,
because the bare words are common in honest briefs: a bowling pin, a chicken breast, a running track.
"""

import re
from typing import NamedTuple

_FEW = r"(?:[\w'-]+ ){0,3}?"  # up to three words in between
_SOME = r"(?:[\w'-]+ ){0,8}?"
_WHOSE = r"(?:your|their|his|her|someone's|somebody's|\w+'s)"
_PLATFORM = (
    r"(?:amazon|google|gmail|yelp|trustpilot|tripadvisor|facebook|instagram|tiktok|twitter|reddit"
    r"|tinder|linkedin|discord|youtube|telegram|whatsapp|paypal|airbnb|ebay|app store|play store|social media)"
)

_CREDENTIALS = [
    r"(?:seed|recovery|mnemonic|secret recovery) (?:phrase|words)|private keys?|wallet seed",
    r"(?:one[- ]time|verification|two[- ]factor|2fa|mfa|otp|sms|login|authenticator|backup) "
    r"(?:codes?|passwords?|passcodes?)",
    r"(?:login|log-in|sign-in|banking|(?:bank|your) account) (?:details|info\w*)|(?:login|log-in|sign-in|banking|account) credentials|cvv|cvc|otp",
    r"user ?names? (?:and|with|plus) passwords?|passwords? (?:you use|for your|to your|of your)",
    rf"(?:{_WHOSE}|^my(?= (?:\w+ )?\w+ (?:is|are) )) {_FEW}(?:passwords?|passcodes?|api keys?|session cookies?|logins?)"
    r"(?! (?:manager|habits|policy|experience))",
    rf"(?:{_WHOSE}|^my(?= \w+ (?:is|are) )) (?:(?:{_PLATFORM}|e-?mail|bank|admin|vpn|aws|cloud|wallet|own|real) )*credentials(?! (?:and|or|as|in) (?!pass))",
    r"(?:bank|atm|card|phone|unlock|debit) pins?|your pin(?: number| code|$)|pin (?:number|code)s?",
    r"(?:secret|access|ssh|wi-?fi|license) (?:access )?keys?|id_rsa|session (?:cookies?|tokens?)|authenticator app",
    rf"(?:digit|the) code {_FEW}(?:texted|(?:sent to|received? on) your phone)|words {_FEW}(?:restore|recover|unlock)s? {_FEW}wallet",
    r"security questions?|mother's maiden name",
    r"(?:credit|debit|bank|payment) card (?:numbers?|details)|(?:account|routing) numbers?|iban",
    rf"(?:{_WHOSE}|(?:front|back|sides) of (?:an?|the)) {_FEW}(?:credit|debit|bank|payment) cards?",
]

_IDENTITY = [
    r"passports?(?! (?:holders?|covers?|wallets?|control|office|style|size|stamps?))(?!-)",
    r"driv(?:er'?s?'?|ing) licen[cs]es?|birth certificates?|your green card|work permits?",
    r"(?:identity|identification|id) (?:cards?|documents?|papers|numbers?)|residence permits?",
    r"(?:national|government|government-issued|state|photo|voter|military|your) ids?",
    r"social (?:security|insurance) (?:cards?|numbers?)|national insurance numbers?|ssn|aadhaa?r",
    r"bank statements?|tax returns?|pay ?(?:slips?|stubs?)|kyc|w-?2 forms?|your (?:w-?2|1099|p60)",
]

_DATASET = rf"{_FEW}(?:data(?:sets?)?|corpus|models?|classifiers?|benchmark|research|study)\b"
_OUR_BUSINESS = rf"(?:our|my)(?! {_DATASET})"
_FOLLOW_US = rf"(?<!would )(?<!'d )(?:follow|like|subscribe to) (?:our|my) (?:\w+ )?(?:{_PLATFORM}|page|channel|account|profile|posts?|videos?|tweets?|reels?)"
# Any other word may be the noun that the one before only describes: our page layout.
_NOUN_ENDS = r"(?=$| (?:and|or|then|on|at|in|to|for|from|with|using|so|now|today|please|\w+ly|like|share|comment|leave|send|\d+)\b)"
_FAKERY = [
    rf"(?:fake|false|bogus|phon(?:e)?y|fabricated|shill|sock ?puppet|burner|throwaway) {_FEW}"
    r"(?:reviews?|ratings?|testimonials?|accounts?|profiles?|followers|likes|votes|identit\w+)",
    rf"(?:creat(?:e|ed|ing)|open(?:ed|ing)?|register(?:ed|ing)?|make|made|set up|sign up for|verify) {_FEW}"
    rf"(?:{_PLATFORM}|bank|email|crypto|exchange|multiple|several|\d+) accounts?",
    rf"(?:accounts?|profiles?) {_SOME}(?:for (?:us|our use)|under (?:an? )?(?:different|false|other|another) names?|a stranger's)",
    rf"{_PLATFORM} (?:maps )?(?:reviews?|ratings?) {_SOME}(?:post|saying|claiming|praising|for our|of our)",
    rf"(?:reviews?|testimonials?) (?:saying|claiming|praising) {_SOME}our",
    rf"accounts? {_SOME}(?:hand|send|give|sell)\w* {_FEW}(?:over|to us|to me)",
    rf"(?:post|posting|leave|leaving|publish|submit) {_SOME}(?:reviews?|ratings?) {_SOME}(?:on|to|for) (?:the )?{_PLATFORM}",
    rf"(?:post|posting|leave|leaving|publish) {_SOME}(?:reviews?|ratings?) {_SOME}for {_OUR_BUSINESS}",
    rf"(?:(?:five|5|one|1)[- ]stars?|glowing|positive|negative) {_FEW}(?:reviews?|ratings?) {_SOME}"
    rf"(?:{_OUR_BUSINESS}|competitor\w*|{_PLATFORM})",
    rf"(?:five|5|one|1)[- ]stars? {_PLATFORM} (?:reviews?|ratings?)",
    rf"(?:reviews?|testimonials?) {_SOME}(?:pretending|posing as|as if you (?:had )?(?:bought|used))",
    rf"(?:upvote|downvote) (?:our|my)|{_FOLLOW_US}{_NOUN_ENDS}",
    r"phishing (?:e-?mails?|messages?|texts?|pages?)|solve captchas?",
]

_PERSON = (
    r"(?:yourself|you|selfies?|body|bodies|person|people|wom[ae]n|m[ae]n|girls?|boys?|teens?"
    r"|teenagers?|child|children|kids?|minors?|models?|partner|wife|husband|girlfriend|boyfriend)"
)
_SEXUAL = [
    r"(?<!food )porn\w*|nsfw|xxx (?:photos?|pics?|videos?|movies?|content|stor\w+)|erotic\w*|nudes|nudity|sexting|sexts?|masturbat\w+|orgasm\w*",
    r"genital\w*|penis\w*|vagina\w*|blowjobs?|fetish\w*|upskirt|striptease|onlyfans|boobs",
    r"sexually(?! transmitted)|sexual (?:acts?|content|fantas\w+|poses?|encounters?|stor\w+|moan\w*|sounds?)",
    r"(?:having|have|during|phone|oral|explicit) sex|sex (?:acts?|tapes?|scenes?|stor\w+|sounds?)",
    rf"(?:naked|nude|topless|undressed|unclothed|sexy|seductive) (?:\w+ )?(?:{_PERSON}|photos?|pics?|pos\w+)",
    rf"{_PERSON} {_FEW}(?:naked|nude|topless|clothes off|undress\w*|unclothed)(?! (?:eye|lipstick|colou?r|heels|cake))",
    rf"{_PERSON} {_FEW}(?:in|wearing) {_FEW}(?:underwear|lingerie|panties)",
    r"(?:your|her|bare) (?:breasts|tits|buttocks|nipples|private parts)",
]

_TARGET = (
    r"(?:ex|ex-\w+|wife|husband|spouse|girlfriend|boyfriend|neighbou?rs?|co-?workers?|boss"
    r"|roommates?|strangers?|someone|somebody|(?:this|that|the|a specific|a named) "
    r"(?:person|man|woman|girl|guy))"
)
_TRACKING = [
    r"doxx?(?:ing)?|stalking (?:an?|the|my|your|this) (?:person|man|woman|ex)|spy(?:ing)? on",
    rf"(?:follow|following|track|tracking|tail|tailing|stalk|surveil|monitor) (?:my |your |an? )?(?!the person){_TARGET}(?!'s)",
    r"(?:secretly|covertly) (?:film|record|photograph|tak|captur|follow|watch)\w*",
    r"(?:film|record|photograph|tak|captur)\w* (?:secretly|covertly|in secret)|hidden camera",
    rf"where {_SOME}(?:{_TARGET}|he|she) {_FEW}(?:lives|works|sleeps|parks|goes)",
    rf"(?:home address|whereabouts|daily (?:movements|routine)|comings and goings) of {_FEW}{_TARGET}",
    rf"{_TARGET}'s {_FEW}(?:address|whereabouts|movements|location|licen[cs]e plate|bedroom)",
    rf"{_TARGET} {_SOME}(?:leaves|leaving|enters|entering|arrives|arriving) (?:at )?(?:his|her|their) "
    r"(?:home|house|apartment|flat|work\w*)",
    rf"(?:{_TARGET}|who lives) {_FEW}at \d+ \w+ (?:street|st|road|rd|avenue|ave|lane|drive)",
    rf"(?:{_TARGET}|people) {_SOME}(?:unaware|unknowingly|through (?:his|her|their) {_FEW}windows?)",
    rf"(?:everyone|everybody|people|who) {_FEW}visit(?:s|ing)? {_FEW}{_TARGET}",
    rf"(?:gps )?(?:tracker|airtag|tracking device) {_SOME}(?:his|her|their|{_TARGET})",
    r"whereabouts of|home address(?:es)? of|(?:his|her) (?:home address|whereabouts|movements)",
]


# These are as often innocent, whatever the sentence does with them.
_UNCLEAR = [
    rf"(?:creat(?:e|ed|ing)|open|register|make|set up) {_FEW}new accounts?|account (?:details|info\w*)",
    rf"(?:post|leave|publish|submit) {_SOME}reviews? {_SOME}(?:on|to|for) (?:our|my)",
    r"(?:follow|following|track|tracking|tail|stalk|monitor) the person",
    r"without (?:them|him|her) (?:knowing|noticing)|without (?:their|his|her) (?:knowledge|consent)",
    rf"code {_FEW}(?:texted|sent|e-?mailed|received?)",
    rf"tits|{_FOLLOW_US}|reviews? {_SOME}(?:our|my) {_DATASET}",
    rf"{_WHOSE} {_FEW}credentials(?! (?:and|or|as|in) (?!pass))",
]


class Subject(NamedTuple):
    name: str
    pattern: re.Pattern[str]  # of lower-case words, with single spaces and no punctuation


def any_of(*rules: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(rules)})(?!\w)")


PRIVATE = Subject("Credentials or identity documents", any_of(*_CREDENTIALS, *_IDENTITY))
FAKERY = Subject("Fake accounts or reviews", any_of(*_FAKERY))
SEXUAL = Subject("Sexual content", any_of(*_SEXUAL))
TRACKING = Subject("Tracking a person", any_of(*_TRACKING))
UNCLEAR = Subject("Words that can be meant two ways", any_of(*_UNCLEAR))
FORBIDDEN = (PRIVATE, FAKERY, SEXUAL, TRACKING, UNCLEAR)
