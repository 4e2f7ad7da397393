# Prints what Tab offers after the line $2, in an interactive zsh with the functions of folder $1.
zmodload zsh/zpty
export OFFERED=$(mktemp)
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); unsetopt autolist; autoload compinit; compinit -u -D"
zpty -w shell 'compadd() {
    [[ " $* " == *" -"[ADO]" "* ]] && { builtin compadd "$@"; return }
    local -a found; builtin compadd -O found "$@"
    print -rl -- $found >>$OFFERED; builtin compadd "$@" }'
zpty -w shell 'finish() { zle complete-word; exit }; zle -N finish; bindkey "^I" finish'
zpty -n -w shell "$2"$'\t'
zpty -r shell >/dev/null
cat $OFFERED
rm $OFFERED
