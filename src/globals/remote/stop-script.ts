import {GRACE_MS} from '../../core/processes/tree';

/**
 * Ends a command's whole tree on the far side, as `endTree` does here. Closing the connection would not: without a
 * terminal, neither sshd nor a container engine signals anything. It fails if something may be left.
 *
 * The tree is frozen before the signal, so that nothing forks unseen, and no shell goes on to its next command.
 */
export function stopScript(mark: string, signal: NodeJS.Signals): string {
  // The brackets keep grep from finding itself.
  const pattern = `'[${mark[0]}]${mark.slice(1)}'`;
  return `exec 2>/dev/null; export LC_ALL=C
command -v grep >/dev/null || exit 1
if [ -r /proc/self/stat ]; then
  marked() { for file in $(grep -l ${pattern} /proc/[0-9]*/environ); do file=\${file%/*}; echo \${file##*/}; done; }
  table() { grep -ho '^[0-9]* (.*) [^Z] [0-9]*' /proc/[0-9]*/stat | while read -r pid rest; do echo $pid:\${rest##* }; done; }
else
  marked() { ps axeww -o pid= -o command= | grep ${pattern} | while read -r pid rest; do echo $pid; done; }
  table() { ps ax -o pid= -o ppid= -o stat= | while read -r pid parent state; do [ \${state#Z} = $state ] && echo $pid:$parent; done; }
fi
alive=
scan() {
  seeds=$(echo $alive $(marked)); rows=$(table); last=none; alive=
  while [ "$last" != "$alive" ]; do
    last=$alive; alive=
    for row in $rows; do
      case " $seeds $last " in *" \${row%:*} "* | *" \${row#*:} "*) alive="$alive \${row%:*}" ;; esac
    done
  done
  [ -n "$alive" ]
}
settle() {
  limit=$(($(date +%s) + $1))
  while scan; do
    [ $(date +%s) -le $limit ] || return 1
    [ -z "$2" ] || kill -s $2 $alive
    sleep 0.1 || sleep 1
  done
}
scan || exit 0
kill -s STOP $alive; scan; kill -s ${signal.slice(3)} $alive; kill -s CONT $alive
settle ${GRACE_MS / 1000} || { kill -s KILL $alive; settle 1 KILL; }`;
}
