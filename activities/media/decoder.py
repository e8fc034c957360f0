"""A decoder process. It ends when its worker closes the pipe, or dies."""

import sys

from activities.media import images
from activities.media.protocol import Conversion, Reply
from domain.errors import Refusal, WrongMediaKind
from domain.media import Measurements, Modality


def convert(conversion: Conversion) -> Measurements:
    if conversion.screening.modality not in (None, Modality.IMAGE):
        raise WrongMediaKind("This deployment's gate takes only images")
    return images.convert(conversion)


def main() -> None:
    for line in sys.stdin:
        try:
            reply = Reply(measurements=convert(Conversion.model_validate_json(line)))
        except Refusal as refusal:
            reply = Reply(refusal=refusal.record())
        print(reply.model_dump_json(), flush=True)


if __name__ == "__main__":
    main()
