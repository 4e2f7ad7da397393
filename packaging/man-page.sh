#!/bin/sh
# Prints the man page of the floqscan command that is its argument, from that command's help.
set -eu
floqscan=$1

to_roff() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^\./\\\&./' | awk '
        in_example && !/^  / { print ".EE"; in_example = 0 }
        /^usage: / { print ".SS \"" substr($0, 8) "\""; next }
        /^flags:$/ { in_flags = 1; next }
        /^$/ { next }
        in_flags {
            split(substr($0, 3), parts, /  +/)
            if (parts[1] !~ /help$/) print ".TP\n.B " parts[1] "\n" parts[2]
            next
        }
        /^  / && !in_example { print ".PP\n.EX"; in_example = 1 }
        { print }'
}

overview=$("$floqscan" --help)
cat <<END
.TH FLOQSCAN 1 "" "$("$floqscan" --version)" "User Commands"
.SH NAME
floqscan \- maps of seasonal epidemic models over their parameters
.SH SYNOPSIS
.B floqscan
.I COMMAND
.RI [ ARGUMENTS "] [" FLAGS ]
.SH DESCRIPTION
$(echo "$overview" | sed '/^$/,$d' | to_roff)
.PP
Every command takes
.BR \-h " or " \-\-help ,
and
.BR \-\-version .
Results go to standard output, and progress and messages to standard error.
.SH COMMANDS
END
for command in $(echo "$overview" | awk '/^$/ { listed = 0 } listed { print $1 } /^commands:$/ { listed = 1 }'); do
    help=$("$floqscan" "$command" --help)
    printf '%s\n' "$help" | to_roff
done
cat <<'END'
.SH EXIT STATUS
0 when done, even if some points have no value; 2 for bad usage or input; 1 for any other failure.
.SH FILES
.TP
.I ~/.cache/floqscan
Compiled kernels, which may be deleted at any time.
.B FLOQSCAN_CACHE
names another folder.
.SH SEE ALSO
The manual describes model files, scan files and every output. It begins at
.I share/doc/floqscan/README.md
under the prefix of the installation.
END
