_pnsync() {
	local IFS=$'\n'
	COMPREPLY=($(pnsync __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" ":${COMP_WORDS[COMP_CWORD]}" 2>/dev/null))
}
complete -o default -F _pnsync pnsync
