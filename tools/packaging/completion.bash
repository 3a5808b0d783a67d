# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Completes the commands of hydrowire and their own options. All else is a file name.

_hydrowire() {
    local reading="--filter --follow --lang" words=
    if ((COMP_CWORD == 1)); then
        words="decode readings stations check report images convert gui tshark doctor install uninstall --help --version"
    elif [[ ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
        case ${COMP_WORDS[1]} in
        decode | report) words="$reading --output" ;;
        readings) words="$reading --output --json --unique" ;;
        stations) words="$reading --output --json --wide" ;;
        check) words="$reading --output --json --strict --ignore --junit --explain" ;;
        images) words=$reading ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}")
}

complete -o default -F _hydrowire hydrowire
