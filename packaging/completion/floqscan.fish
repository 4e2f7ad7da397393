# Completion of floqscan for fish. Every word comes from the command itself.

# Turns rows of a name, spaces and a description into candidates.
function __floqscan_offer
    sed -E 's/^ *([^ ]+) +/\1\t/'
end

set -l commands (floqscan --help | sed -n '/^commands:/,/^$/{/^  /p;}' | __floqscan_offer)
complete -c floqscan -f
complete -c floqscan -n __fish_use_subcommand -l version -d 'show the version'
complete -c floqscan -n __fish_use_subcommand -l help -d 'list the commands'

for row in $commands
    set -l about (string split \t $row)
    set -l command $about[1]
    set -l help (floqscan $command --help)
    set -l here -c floqscan -n "test (commandline -opc)[2] = $command 2>/dev/null"
    complete -c floqscan -n '__fish_use_subcommand; or __fish_seen_subcommand_from help' -a $command -d $about[2]

    for flag in (string match -r '^  -.*' -- $help)
        set -l parts (string replace -r '^  (?:-(.), )?--(\S+) (\S*) +' '$1\t$2\t$3\t' -- $flag | string split \t)
        set -l how -l $parts[2] -d $parts[4]
        test -n "$parts[1]"; and set -a how -s $parts[1]
        contains -- "$parts[3]" "" FILE; or set -a how -x
        test "$parts[3]" = FILE; and set -a how -r -F
        complete $here $how
    end

    string match -qr 'MODEL|\.h5' $help[1]; and complete $here -F
    string match -qr 'MODEL| models ' $help[1]; and complete $here -a '(floqscan models | __floqscan_offer)'
    string match -qr 'SCAN| scans ' $help[1]; and complete $here -a '(floqscan scans | __floqscan_offer)'
end
