# shellcheck shell=bash
# Sourced by the scripts that commit from a workflow.
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/_environment.sh"
export GIT_AUTHOR_NAME="github-actions[bot]"
export GIT_AUTHOR_EMAIL="41898282+github-actions[bot]@users.noreply.github.com"
export GIT_COMMITTER_NAME="$GIT_AUTHOR_NAME" GIT_COMMITTER_EMAIL="$GIT_AUTHOR_EMAIL"
