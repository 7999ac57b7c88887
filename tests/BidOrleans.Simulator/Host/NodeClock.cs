namespace BidOrleans.Simulator.Host;

/// <summary>Virtual time as one node sees it. Its timers fire on that node.</summary>
internal sealed class NodeClock(Node node) : TimeProvider
{
    /// <summary>How far its system clock is ahead of the truth. Timers and timestamps are not touched by it.</summary>
    public TimeSpan Error { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => node.Scheduler.UtcNow + Error;

    public override long GetTimestamp() => node.Scheduler.Now.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new VirtualTimer(node, callback, state);
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class VirtualTimer(Node node, TimerCallback callback, object? state) : ITimer
    {
        private TimeSpan period;

        /// <summary>Null while it is not set. An event that comes before this time is of an earlier setting.</summary>
        private TimeSpan? dueAt;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            this.period = period;
            dueAt = dueTime == Timeout.InfiniteTimeSpan ? null : node.Scheduler.Now + dueTime;
            if (dueAt is not null)
                node.Scheduler.After(dueTime, new(node, static timer => ((VirtualTimer)timer!).Fire(), this));
            return true;
        }

        public void Dispose() => dueAt = null;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }

        private void Fire()
        {
            if (!(dueAt <= node.Scheduler.Now))
                return;
            Change(period > TimeSpan.Zero ? period : Timeout.InfiniteTimeSpan, period);
            callback(state);
        }
    }
}
