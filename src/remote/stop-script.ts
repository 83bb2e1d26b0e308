import {GRACE_MS} from '../processes/ending/tree';

/**
 * Ends a command's whole tree on the far side, as `endTree` does here. Closing the connection would not: without a
 * terminal, neither sshd nor a container engine signals anything.
 */
export function stopScript(mark: string, signal: NodeJS.Signals): string {
  // The brackets keep grep from finding itself.
  const pattern = `'[${mark[0]}]${mark.slice(1)}'`;
  return `exec 2>/dev/null
if [ -r /proc/self/stat ]; then
  marked() { for file in $(grep -l ${pattern} /proc/[0-9]*/environ); do file=\${file%/*}; echo \${file##*/}; done; }
  table() { for file in /proc/[0-9]*/stat; do read -r row <$file && set -- \${row##*) } && [ $1 != Z ] && echo \${row%% *}:$2; done; }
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
scan || exit 0
kill -s ${signal.slice(3)} $alive; kill -s CONT $alive
waited=0
while scan && [ $waited -lt ${GRACE_MS} ]; do
  if sleep 0.1; then waited=$((waited + 100)); else sleep 1; waited=$((waited + 1000)); fi
done
for round in 1 2 3; do scan && kill -s KILL $alive; done
exit 0`;
}
