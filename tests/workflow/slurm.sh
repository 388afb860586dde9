#!/usr/bin/env bash
# A one-node SLURM on loopback, with all its state in DIR. It needs Debian's slurmctld, slurmd,
# slurm-client and munge.
#
#   tests/workflow/slurm.sh start DIR    then: export SLURM_CONF=DIR/slurm.conf
#   tests/workflow/slurm.sh stop DIR
set -euo pipefail
[ $# = 2 ] || { echo "Usage: $0 start|stop DIR" >&2; exit 2; }
mkdir -p "$2"
dir=$(cd "$2" && pwd)
[[ $dir != *[[:space:]]* ]] || { echo "$dir: SLURM cannot use a path with spaces. Choose another." >&2; exit 2; }
export SLURM_CONF=$dir/slurm.conf PATH=$PATH:/usr/sbin

free_port() {
    python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}

start() {
    local host; host=$(hostname -s)
    mkdir -p "$dir/state" "$dir/spool"
    (umask 077; head -c 1024 /dev/urandom > "$dir/munge.key")
    cat > "$SLURM_CONF" <<CONF
ClusterName=opengidd
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$dir/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=8 RealMemory=32000
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
    munged --force --key-file "$dir/munge.key" --socket "$dir/munge.socket" \
        --pid-file "$dir/munged.pid" --log-file "$dir/munged.log" --seed-file "$dir/munged.seed"
    slurmctld -c
    slurmd -c
    for _ in $(seq 60); do
        [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ] && return
        sleep 0.5
    done
    echo "SLURM did not start. See the logs in $dir." >&2
    stop
    exit 1
}

stop() {
    timeout 10 scancel --user "$(id -un)" 2> /dev/null || true
    for _ in $(seq 20); do # a job that cannot report its end would outlive the daemons
        [ -n "$(timeout 2 squeue --noheader 2> /dev/null)" ] || break
        sleep 0.5
    done
    for daemon in slurmd slurmctld munged; do
        [ ! -f "$dir/$daemon.pid" ] || kill "$(cat "$dir/$daemon.pid")" 2> /dev/null || true
    done
}

case $1 in
    start | stop) "$1" ;;
    *) echo "Usage: $0 start|stop DIR" >&2; exit 2 ;;
esac
