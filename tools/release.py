"""Builds the zip that HACS installs."""

import argparse
import json
import os
from pathlib import Path
import re
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

ROOT = Path(__file__).parents[1]
INTEGRATION = ROOT / "custom_components" / "greek_electricity"
MANIFEST = INTEGRATION / "manifest.json"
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


def write_zip(path: Path, manifest_text: str) -> None:
    """Pack the integration's folder, with this manifest and the licence."""
    contents = {
        name.as_posix(): (INTEGRATION / name).read_bytes()
        for name in (file.relative_to(INTEGRATION) for file in INTEGRATION.rglob("*"))
        if (INTEGRATION / name).is_file()
        and not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }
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
    parser.add_argument("--tag", help="refuse unless this is v and the manifest's version")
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
    hacs = json.loads((ROOT / "hacs.json").read_text(encoding="utf-8"))
    path = arguments.output / hacs["filename"]
    write_zip(path, manifest_text)
    print(f"{path}: version {manifest['version']}, {path.stat().st_size // 1000} kB")
    if "documentation" not in manifest:
        print("Its manifest has no links. To publish it, give --repository.")


if __name__ == "__main__":
    main()
