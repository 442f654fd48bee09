"""Rewrites the expected screen of each case that is named, by running it on PC-BASIC (Debian's python3-pcbasic).

    /usr/bin/python3 conformance/screens/record.py conformance/screens/*.screen
"""
import hashlib
import itertools
import logging
import re
import sys
import tempfile

import pcbasic

# It warns of the fonts that it lacks, which play no part.
logging.disable(logging.WARNING)

PICTURES = ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼'
CHARACTERS = PICTURES + bytes(range(32, 256)).decode('cp437').replace('\x7f', '⌂')


def screen_after(source, keys):
    with tempfile.TemporaryDirectory() as folder:
        options = dict(video='vga', devices={'C:': folder}, peek_values={}, input_streams=None, output_streams=None)
        with pcbasic.Session(**options) as session:
            session.execute('KEY OFF')
            for line in source.splitlines():
                session.execute(line.encode('cp437'))
            session.press_keys(keys.replace('\n', '\r'))
            session.execute('RUN')
            return sections_of(session._impl.display)


def sections_of(display):
    page, mode = display.vpage, display.mode
    rows, columns = range(1, mode.height + 1), range(1, mode.width + 1)
    text = [''.join(CHARACTERS[page.get_byte(row, column)] for column in columns) for row in rows]
    colours = [display.colourmap.attr_to_rgb(entry)[0] for entry in range(display.colourmap.num_palette)]
    sections = {'text': '\n'.join(row.rstrip() for row in text).rstrip()}
    sections['colours'] = ' '.join('%02x%02x%02x' % colour for colour in colours)
    if mode.is_text_mode:
        attributes = (page.get_attr(row, column) for row in rows for column in columns)
        runs = ('%02x*%d' % (attribute, len(list(run))) for attribute, run in itertools.groupby(attributes))
        return {**sections, 'attributes': ' '.join(runs)}
    # The fonts differ, so a cell that has a character counts as blank.
    height = mode.pixel_height // mode.height
    pixels = bytes(
        pixel if text[y // height][x // 8] == ' ' else 0
        for y, row in enumerate(page.pixels[:, :].to_rows())
        for x, pixel in enumerate(row)
    )
    counts = ' '.join('%d*%d' % (attribute, pixels.count(attribute)) for attribute in sorted(set(pixels)))
    digest = hashlib.sha256(pixels).hexdigest()[:32]
    return {**sections, 'pixels': '%dx%d %s\n%s' % (mode.pixel_width, mode.pixel_height, digest, counts)}


for path in sys.argv[1:]:
    with open(path, encoding='utf8') as file:
        given = re.split(r'^--- text\n', file.read(), flags=re.M)[0]
    source, _, keys = given.partition('--- input\n')
    recorded = ''.join('--- %s\n%s\n' % section for section in screen_after(source, keys).items())
    with open(path, 'w', encoding='utf8') as file:
        file.write(given + recorded)
