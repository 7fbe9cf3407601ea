#compdef pnsync
_pnsync() {
	local -a found
	found=(${(f)"$(pnsync __complete "${(@)words[2,CURRENT-1]}" ":$PREFIX" 2>/dev/null)"})
	if (( $#found )); then
		compadd -a found
	else
		_files
	fi
}
if [[ $funcstack[1] == _pnsync ]]; then
	_pnsync "$@"
else
	(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
	compdef _pnsync pnsync
fi
