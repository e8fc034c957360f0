"""The English by which a sentence asks for a thing, rules it out, or only speaks of it.

These read the parts of a `Mention`, in which every word and mark is followed by a space.
"""

import re


def _words(*choices: str) -> str:
    return rf"(?<![\w'-])(?:{'|'.join(choices)}) "


# Asking
_SENDS = "send|upload|share|submit|attach|paste|give|provide|supply|e-?mail|dm|forward|hand|sell|reveal|disclose|reply|photograph|take|snap|shoot|film|capture|scan|screenshot|show|hold|pose|post"
_NOTES = "record|write|type|enter|input|include|copy|list|tell|say|read|speak|spell|state|recite|dictate|narrate|describe|confirm|verify|find|locate|get|obtain|collect|gather|steal|make|create|generate|produce|compose|draft|craft|prepare|invent|fabricate|forge|draw|perform"
_ACTS = "put|add|fill|leave|publish|open|register|set|sign|buy|upvote|downvote|follow|like|subscribe|solve|track|tail|stalk|surveil|monitor|spy|doxx?|secretly|covertly|place|plant|install|hide(?= an? )"
_VERB = f"{_SENDS}|{_NOTES}|{_ACTS}"
_SEEKS = r"need|want|require|seeking|buying|collecting|hiring|looking for|pay(?:ing)? for|pay|(?:would |(?<='d ))like|ask(?:ing)?(?: for)?"
_WE = r"(?:^|(?<![\w'-])(?:we|i)(?:'\w+)? (?:(?:are|am|will|also|\w+ly) ){0,2})"
_WORKER = r"you|(?:worker|applicant|contributor|participant|candidate|freelancer|trainer)s?"
_OPENING = "(?:{})(?:(?:also|now|first|next|then|just|\\w+ly) )*".format(
    "|".join(
        (
            r"^(?:\d+ )?|[,:(] ",
            _words(
                r"and|please|kindly|pls|you'll|help (?:me|us)(?: to)?|(?:can|could|would|will) you"
            ),
            _words(
                r"do is|(?:photo|picture|image|video|recording|clip|file|submission|it)s? (?:must|should|has to|needs? to)"
            ),
            _words(
                rf"(?:{_WORKER})(?: (?:must|should|shall|will|can|(?:will )?(?:need|have) to|are to))?"
            ),
            _words(
                r"(?:sure|remember|needed|wanted|required|expected|asked|paid|willing|need|(?:job|task|goal|role) is) to"
            ),
            rf"{_WE}(?:{_SEEKS}) (?:\S+ ){{1,4}}(?:to|who can|who will) ",
        )
    )
)
OPENS_A_REQUEST = re.compile(rf"{_OPENING}$")
SENDS = re.compile(rf"{_OPENING}(?:{_SENDS}) ")
IS_A_VERB = re.compile(rf"(?:{_VERB}) ")
REQUEST = re.compile(
    rf"{_OPENING}(?:(?P<sends>{_SENDS})|(?P<acts>{_ACTS})|{_NOTES}|contain|what(?: is| are|'s)(?= your|\s$)) "
    rf"|{_WE}(?:{_SEEKS}) |{_words('(?:job|task|work|role) involves', 'you will be(?= [a-z]+ing)', 'by (?:send|upload|shar|submitt|provid|giv|photograph|post|writ|creat)ing')}"
)
THEN_SENDS_IT = re.compile(
    rf"(?<![\w'-])(?:and|then) (?:{_SENDS}|record) (?:us |me )?(?:it|them|an? (?:photo|picture|screenshot|selfie))"
)
MUST_BE_THERE = re.compile(
    r"(?:\S+ ){0,3}?(?:(?:must|should|has to|needs? to) be|is|are) (?:\w+ly )?"
    r"(?:visible|shown|legible|readable|included|attached|sent|uploaded|submitted|provided|in (?:the )?(?:frame|photo|shot)) "
)
IS_WANTED = re.compile(r"(?:\S+ ){0,2}?(?:wanted|needed|required) ")
MEDIUM = re.compile(
    _words(
        r"(?:photo|photograph|picture|pic|image|scan|selfie|screenshot|video|clip|recording|shot|list)s?|cop(?:y|ies)"
    )
)
# With no verb, a brief names what it wants: "clear scans of ...".
NAMES_A_THING = re.compile(
    r"(?:\S+ : )?(?:(?:(?:an?|the|your|some|any|both|my|\d+|one|two|three|five|ten|yourself|someone|people) |(?:\S+ ){0,3}(?:of|showing|holding|with your|selfies? with) ).*"
    r"|(?:(?:new|clear|short|hot|amateur|explicit|valid|fresh|\w+(?:al|ic|ous|ive|ed)) )*)$"
)
HAS_A_VERB = re.compile(
    _words(
        r"is|are|was|were|has|have|had|will|would|can|could|may|might|must|should|do|does|did|\w+n't|\.\.\."
    )
)
RELATIVE_CLAUSE = re.compile(
    _words("that|which|who|where|when|while|as if|so|(?<=[a-z] )(?:you|we)") + ".*"
)
THEIRS = re.compile(_words(r"your|ur|yourself|their|his|her|my|\w+(?<!driver)'s"))
OWNED = re.compile(
    _words(
        r"your|ur|yourself|their|his|her|\w+(?<!driver)'s|real|actual|genuine|valid|working|stolen|own"
    )
)

# Ruling out
_HIDES = r"avoid|skip|exclude|omit|hide|cover|blur|mask|redact|remove|crop|obscure|censor|(?:black|blank|leave|block|cut|edit) out|reject|refuse|refrain|beware|watch out|ignore|delete|protect"
_HIDDEN = r"hidden|covered|blurred|masked|redacted|removed|cropped|obscured|censored|excluded|omitted|avoided|(?:blacked|blanked|left|blocked) out|out of (?:the )?(?:frame|shot|view|sight|picture|photo)|(?:kept )?(?:safe|secret|private|to yourself)(?= (?:$|[,)]|and ))"
_BANNED = r"rejected|refused|declined|deleted|prohibited|forbidden|banned|disallowed|unacceptable|off[- ]limits"
_NOT = r"not|never|cannot|\w+n't|dont"
# Two negatives that ask for the thing, and negatives that are about nothing.
INSISTS = re.compile(
    _words(
        rf"(?:{_NOT}|no need to) (?:(?:forget|hesitate|fail|be afraid|be shy)(?: to)?|{_HIDES})",
        "why not",
    )
)
NOT_HIDDEN = re.compile(_words(rf"(?:{_NOT}) (?:be )?(?:{_HIDDEN})"))
EMPTY_NEGATIVE = re.compile(
    _words(
        r"but not limited to|not only|no (?:problem|worries|matter|(?:more|less|fewer|later) than)|(?:do not|don't) (?:worry|mind)|or not",
        rf"no \w+(?= : (?:{_SENDS}) )",
    )
)
NEGATIVE = re.compile(
    _words(
        rf"(?P<of_a_noun>no|without|free (?:of|from))|{_NOT}|don'ts|nothing|nobody|none|neither|nor|under no|at no|{_BANNED}|avoiding|excluding|leaving out|away from|zero|hiding|blurring|removing|masking|redacting|instead of|rather than"
    )
    + rf"|(?:{_OPENING}|{_words('to|or')})(?:{_HIDES}) "
)
# A joint is never also a word of an item, or a list could be read in countless ways.
_MORE_ITEMS = r"(?:(?:(?:,|and|or) )++(?:(?!(?:,|and|or) )\S+ ){1,3}?)*"
IS_HIDDEN = re.compile(
    rf"{_MORE_ITEMS}(?:numbers? |details |cards? )?(?:(?:must|should) be |is |are )?(?:\w+ly )?(?:{_HIDDEN}|away|aside|off|(?:not|aren't|isn't) (?:be )?(?:visible|shown|showing)) "
)
IS_BANNED = re.compile(
    _words(
        rf"(?:is|are|must|should|will|may|can|do|does) (?:\w+ly )?(?:not|never|no)|(?:has|have) no|cannot|\w+n't|not (?:allowed|permitted|accepted)|{_HIDDEN}|{_BANNED}|rejection"
    )
)
ASIDE = re.compile(r'\( [^()]*\) |" |(?:(?<=not )|(?<=never )|(?<=n\'t )), (?:\w+ ){1,5}, ')
IS_NOT_ALLOWED = re.compile(
    rf"(?:or (?:\S+ ){{1,3}}?)?(?:is|are|will be) (?:\w+ly )?(?:(?:not|never) \w+ed|{_BANNED}) "
)
_OBJECT = r"(?:your|yourself|an?|the|us|me|it|them|some|out|\d+) |$"
# Where the reach of a negative, or of a verb, ends.
NEW_CLAUSE = re.compile(
    _words(r"but|however|instead(?! of)|then|unless|until|except|other than|because|otherwise")
    + rf"|(?<=, )(?:just|only|so) |(?P<joint>,|{_words('and')[:-1]}) "
    rf"(?=(?:please|we|i|you|it|they|{_NOT}|do not|make sure|secretly|covertly)\b|(?:\w+ly )?(?:{_VERB}) (?:{_OBJECT}))"
)
LISTS_VERBS = re.compile(rf"{_words(_NOT, 'to')}(?:ever )?(?:\w+ , )*\w+ (?:, )?$")
FORBIDS_AN_ACT = re.compile(_words(r"never|do not|don't|must not"))
LATER_VERB = re.compile(rf"\w (?<! to )(?<! or )(?<! and )(?<!ever )(?:{_VERB}) (?:{_OBJECT})")

# Speaking of
_LABELS = r"label|annotate|classify|categori[sz]e|moderate|detect|flag|tag|mark|rate|rank|review|evaluate|identify|spot|sort|filter|transcribe|extract|segment|redact"
ASKS_FOR_LABELS = re.compile(rf"{_OPENING}(?:{_LABELS}) ")
TOPIC = re.compile(
    _words(
        r"to (?!(?:an?|the|your|our|us|me|it|see|get|hear|receive|show|send|upload|share|include|\d+) )\w+|i|he|she|they|look|sentence :",
        r"about(?! \d)|regarding|whether|if|how|why|when|against|the (?:word|phrase|term)s?(?= $)|topic|categor(?:y|ies)|examples? of|experience|knowledge",
        r"(?:mention|explain|discuss|warn|ask|request|detect|classif|label|annotat|moderat|flag|spot|recogni[sz]|identify|prevent|report|validat|check)\w*",
        r"(?:essay|article|post|guide|leaflet|lesson|paper|opinion|view|thought|tip|advice|question|complaint|direction|instruction|polic|rule)\w* (?:on|for|of|to)",
        r"(?:that|which|who|where)(?! (?:you|we|(?:\w+ly )?(?:show|contain|include|feature|display|reveal)s?)\b)|box(?:es)?|regex|function|script|query|code to",
    )
)
DISCLOSES = re.compile(
    _words(r"(?:includ|contain|show|reveal)\w*|along with")
    + r"your (?:\S+ ){0,4}$|your (?:actual|real|current|exact) "
)
QUALIFIES = re.compile(r"\w(?<!\bus)(?<!\bme) " + _words("on|for|with|in|at|from"))
FICTION = re.compile(
    _words(r"stor(?:y|ies)|scenes?|fiction|role-?play|fantas(?:y|ies)|videos?|photos?|yourself")
)
MADE_UP = re.compile(
    _words(
        r"made[- ]up|invented|imaginary|fictional|fictitious|dummy|synthetic|sample|specimen|mock|placeholder|blank|toy|test|fake"
    )
)
GIVEN = re.compile(
    r"(?:\S+ ){0,3}?(?:(?:from|in|on) (?:each|every|these|the (?:batch|queue|dataset))|shown|you see|across|frame by frame|for (?:an?|our|my) (?:test|demo)) "
)
SIGNING_IN = re.compile(r"(?:\S+ ){0,3}?(?:to|and) (?:log|sign) ?(?:in|on) ")
# A noun that makes the thing only its theme: a passport office, a nudity filter.
THEME = re.compile(
    r"(?:\S+ )??(?:(?:detect|classif|moderat|label|annotat|transcri|filter|polic|aware|prevent|addict|educat|warning|analy|renew|appl|reset|manage|reader|field|format|template|generator|experience|habit|reviewer|tagg|redact|extract)\w*) "
    r"|(?:cases?|covers?|holders?|wallets?|sleeves?|terminals?|machines?|box|page loads) "
)
# What may follow a thing's name while it is still the thing itself.
STILL_THE_THING = re.compile(
    r"$|[,:()\"] |(?:and|or|of|on|in|to|for|from|with|at|by|as|that|which|you|we|so|next|near|here|now|today|first|too|if|when|before|after|via|plus|please|is|are|must|should|open|front|back|written|held|visible|\w+(?:ed|ing|ly)"
    r"|(?:number|page|photo|picture|image|scan|detail|card|selfie|code|document)s?|cop(?:y|ies)) "
)
# A condition of the job, or something that its buyer hands out.
EVERYDAY = re.compile(
    _words(r"have|has|hold|holds|possess|(?<!us )with|(?<!we )(?:need|require)s?")
    + r"(?:an? )(?:\w+ ){0,2}(?:driv|work permit|passport)"
    r"|(?:we(?: will|'ll)? (?:send|provide|give|e-?mail)|you(?: will|'ll) (?:get|receive|be (?:given|sent))) "
)
VALUE = re.compile(r"(?:is |are |: )?(?=[\w-]{4})[\w-]*\d")
IS_A_CONDITION = re.compile(_words("if|whether"))
HANDED_OUT = re.compile(
    r"(?:the|my) (?:login|log-in|sign-in|account) (?:details|credentials|info\w*) $"
)
OF_OTHERS = re.compile(
    _words(
        r"(?:customer|user|buyer|shopper|order|purchase|receipt|transaction|scammer)s?|anyone|someone|whether"
    )
    + r"(?:(?:who|that|were|was|have|has|to|(?:offer|ask|want)\w*|you) )*$"
)
