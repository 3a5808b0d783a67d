# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Completes the commands of hydrowire and their own options. All else is a file name.

_hydrowire() {
    local words=
    if ((COMP_CWORD == 1)); then
        words="decode readings stations check images convert gui tshark doctor --help --version"
    elif [[ ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
        case ${COMP_WORDS[1]} in
        readings) words="--json --unique --filter --output" ;;
        stations) words="--json --filter" ;;
        check) words="--strict --ignore --junit" ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}")
}

complete -o default -F _hydrowire hydrowire
