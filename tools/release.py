"""Builds the zip that a release offers for installing by hand."""

import argparse
import json
import os
from pathlib import Path
import re
import subprocess
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

ROOT = Path(__file__).parents[1]
INTEGRATION = ROOT / "custom_components" / "greek_electricity"
MANIFEST = INTEGRATION / "manifest.json"
ZIP_NAME = "greek_electricity.zip"
LINKS = ("codeowners", "documentation", "issue_tracker")
REPOSITORY = re.compile(r"[\w-]+/[\w.-]+", re.ASCII)


def with_links(manifest: dict[str, Any], repository: str) -> dict[str, Any]:
    """Fill in the links and the owner that the manifest lacks, from `owner/name`."""
    address = f"https://github.com/{repository}"
    links = {
        "codeowners": [f"@{repository.split('/')[0]}"],
        "documentation": address,
        "issue_tracker": f"{address}/issues",
    }
    filled = manifest | {key: manifest.get(key) or links[key] for key in links}
    # hassfest wants domain and name first, and the rest in alphabetical order.
    return {key: filled[key] for key in ("domain", "name", *sorted(filled))}


def tracked_files(folder: Path) -> dict[str, bytes]:
    """Return the files of a folder that git tracks, by their path within it."""
    listing = subprocess.check_output(["git", "ls-files", "-z"], cwd=folder, encoding="utf-8")
    return {name: (folder / name).read_bytes() for name in listing.split("\0") if name}


def write_zip(path: Path, manifest_text: str) -> None:
    """Pack the integration's tracked files, with this manifest and the licence."""
    contents = tracked_files(INTEGRATION)
    contents["LICENSE"] = (ROOT / "LICENSE").read_bytes()
    contents[MANIFEST.name] = manifest_text.encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(path, "w") as archive:
        for name, content in sorted(contents.items()):
            # Without dates, the same sources give the same bytes.
            member = ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, ZIP_DEFLATED)


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="scripts/release", description=__doc__)
    parser.add_argument(
        "--repository",
        metavar="OWNER/NAME",
        default=os.environ.get("GITHUB_REPOSITORY"),
        help="fills in the manifest's links; default: $GITHUB_REPOSITORY",
    )
    parser.add_argument(
        "--tag", help="refuse unless this is v and the version of a manifest that has its links"
    )
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    parser.add_argument(
        "--write-manifest",
        action="store_true",
        help="write the links into the checkout's manifest, and build nothing",
    )
    arguments = parser.parse_args()

    manifest = json.loads(MANIFEST.read_text(encoding="utf-8"))
    if arguments.tag not in (None, f"v{manifest['version']}"):
        parser.error(f"the tag is {arguments.tag}, but the manifest has {manifest['version']}")
    # The Marketplace and HACS install the manifest as committed, not the one in the zip.
    if arguments.tag and (missing := [key for key in LINKS if not manifest.get(key)]):
        parser.error(
            f"the manifest lacks {', '.join(missing)}. Run scripts/release"
            " --repository OWNER/NAME --write-manifest, commit, and tag that commit"
        )
    if arguments.repository:
        if not REPOSITORY.fullmatch(arguments.repository):
            parser.error(f"--repository must be OWNER/NAME, not {arguments.repository}")
        manifest = with_links(manifest, arguments.repository)
    elif arguments.write_manifest:
        parser.error("--write-manifest needs --repository")
    manifest_text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"

    if arguments.write_manifest:
        MANIFEST.write_text(manifest_text, encoding="utf-8")
        return
    path = arguments.output / ZIP_NAME
    write_zip(path, manifest_text)
    print(f"{path}: version {manifest['version']}, {path.stat().st_size // 1000} kB")
    if "documentation" not in manifest:
        print("Its manifest has no links. See docs/developers/releasing.md.")


if __name__ == "__main__":
    main()
