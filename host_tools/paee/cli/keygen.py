"""Make a key to sign updates with, and its public key beside it, with .pub added to the name.

Keep the private key safe and keep a copy: whoever has it can put any code on your units, and
without it they can be updated only by cable."""

import argparse
import getpass
import os
import sys
from pathlib import Path

from paee.core.errors import InputError
from paee.core.text import plain

EXAMPLES = ("paee keygen --out maker.key", "paee keygen --out maker.key --passphrase")

_PASSPHRASE_VARIABLE = "PAEE_PASSPHRASE"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, metavar="FILE", required=True, help="the private key to write")
    add(
        "--passphrase",
        action="store_true",
        help=f"encrypt it; the passphrase is asked for, or taken from {_PASSPHRASE_VARIABLE}",
    )


def run(args: argparse.Namespace) -> None:
    from paee.image import keys

    passphrase = ask_passphrase() if args.passphrase else ""
    if args.passphrase and ask_passphrase("Again: ") != passphrase:
        raise InputError("the two passphrases differ. Run the command again.")
    keys.generate(args.out, passphrase)
    public = keys.public_path(args.out)
    print(plain(f"Wrote {args.out}, which is secret, and {public}, for `paee flash --trust`."))


def ask_passphrase(prompt: str = "Passphrase: ") -> str:
    passphrase = os.environ.get(_PASSPHRASE_VARIABLE)
    if not passphrase and sys.stdin.isatty():
        passphrase = getpass.getpass(prompt)
    if not passphrase:
        raise InputError(
            f"a passphrase is needed. Type it at a terminal, or set {_PASSPHRASE_VARIABLE}."
        )
    return passphrase
