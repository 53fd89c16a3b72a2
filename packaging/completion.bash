# Completion for bash, and for zsh after bashcompinit. The words come from the command's own help.
_truepole() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local words='' method=() help i
    if ((COMP_CWORD == 1)); then
        words=$("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p')
    else
        for ((i = 2; i + 1 < COMP_CWORD; i++)); do
            [[ ${COMP_WORDS[i]} =~ ^--(method|model)$ ]] && method=("${COMP_WORDS[@]:i:2}")
        done
        help=$("$1" "${COMP_WORDS[1]}" "${method[@]}" --help 2>/dev/null)
        if [[ $current == -* ]]; then
            words=$(sed -n 's/^  \(-o, \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p' <<<"$help")
        elif [[ $previous =~ ^--[a-z0-9-]+$ ]]; then
            words=$(sed -n "s/^  $previous \([a-z0-9+-]*|[a-z0-9+|-]*\).*/\1/p" <<<"$help" | tr '|' ' ')
            [[ $previous == --method ]] && words+=" $(sed -n '/^Methods/,/^$/s/^  \([a-z][a-z0-9-]*\).*/\1/p' <<<"$help")"
        fi
    fi
    # shellcheck disable=SC2207
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _truepole truepole
