#compdef floqscan
# Completion of floqscan for zsh. Every word comes from the command itself.

local program=${~words[1]} command=$words[2] help
local -a flags match

# Offers rows of a name, spaces and a description.
_floqscan_offer() {
    local -a pairs=("${(@)${(@)${(@f)2}#  }/ ##/:}")
    _describe $1 pairs
}

if (( CURRENT == 2 )) && [[ $PREFIX == -* ]]; then
    compadd -- --help --version
    return
elif (( CURRENT == 2 )) || [[ $command == help && $PREFIX != -* ]]; then
    _floqscan_offer command "$($program --help | sed -n '/^commands:/,/^$/{/^  /p;}')"
    return
fi

help=$($program $command --help 2>/dev/null) || return
shift words
(( CURRENT-- ))
local row name value state
for row in ${(f)${help##*$'\nflags:\n'}}; do
    [[ $row =~ '^  ((-.), )?(--[-a-z]+) ([^ ]*) +(.*)' ]] || continue
    value=${match[4]:+:$match[4]:${${(M)match[4]:#FILE}:+_files}}
    for name in $match[2] $match[3]; do
        flags+=("*${name}[${match[5]//\]/\\]}]$value")
    done
done
local context state_descr line usage=${help%%$'\n'*}
local -A opt_args
_arguments $flags '*:argument:->argument' && return
[[ $state == argument ]] || return

[[ $usage == *MODEL* || $command == models ]] && _floqscan_offer model "$($program models)"
[[ $usage == *SCAN* || $command == scans ]] && _floqscan_offer scan "$($program scans)"
[[ $usage == *(MODEL|.h5)* ]] && _files
(( compstate[nmatches] ))
