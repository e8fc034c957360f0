import io

from PIL import Image

from tests.support.market import photo


def scene(seed=1):
    return Image.open(io.BytesIO(photo(seed))).convert("RGB")


def saved(picture, format="JPEG", **options):
    content = io.BytesIO()
    picture.save(content, format, **options)
    return content.getvalue()


def exif(tags):
    block = Image.Exif()
    block.update(tags)
    return block.tobytes()
