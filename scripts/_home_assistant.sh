# shellcheck shell=bash
# Sourced by the scripts that run a real Home Assistant.
source "$(dirname "${BASH_SOURCE[0]}")/_environment.sh"
NEWEST_HOME_ASSISTANT=2026.12.2

# use_home_assistant NAME VERSION ARGUMENT...: activates an environment in which that release starts.
use_home_assistant() {
  use_environment "$1" "homeassistant==$2" "${@:3}"
  python -m tools.harness.requirements
}

use_demo_environment() {
  use_home_assistant demo "$NEWEST_HOME_ASSISTANT" --requirements pyproject.toml
}
