# shellcheck shell=bash
# Completion of floqscan for bash. Every word comes from the command itself.

# _floqscan_words PROGRAM COMMAND PREVIOUS CURRENT: what may stand here. Fails where a file may too.
_floqscan_words() {
    local program=$1 command=$2 previous=$3 current=$4 help
    help=$("$program" ${command:+"$command"} --help) || return
    if [[ $previous == -* && ${help##*flags:} =~ \ $previous(,\ [-a-z]+)?\ ([^ ]+) ]]; then
        [[ ${BASH_REMATCH[2]} != FILE ]]
    elif [[ $current == -* && -z $command ]]; then
        echo --help --version
    elif [[ $current == -* ]]; then
        sed -nE '/^flags:/,$s/^  (-., )?(--[-a-z]+).*/\2/p' <<<"$help"
    elif [[ -z $command || $command == help ]]; then
        "$program" --help | sed -nE '/^commands:/,/^$/s/^  ([a-z]+).*/\1/p'
    else
        local usage=${help%%$'\n'*}
        [[ $usage == *MODEL* || $command == models ]] && "$program" models | cut -d ' ' -f 1
        [[ $usage == *SCAN* || $command == scans ]] && "$program" scans | cut -d ' ' -f 1
        [[ $usage != *MODEL* && $usage != *.h5* ]]
    fi
}

_floqscan() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command='' words
    ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} != -* ]] && command=${COMP_WORDS[1]}
    # Bash makes a word of each =, as in --output=map.h5.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    COMPREPLY=()
    if ! words=$(_floqscan_words "$program" "$command" "$previous" "$current" 2>/dev/null); then
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$current")
    fi
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _floqscan floqscan
