namespace BidOrleans.Tests.Support;

/// <summary>The real clock, which a test can move ahead. Timers stay real.</summary>
internal sealed class MovableClock : TimeProvider
{
    public TimeSpan Ahead { get; set; }

    /// <summary>While this is set, only <see cref="Ahead"/> moves it.</summary>
    public DateTimeOffset? StoppedAt { get; set; }

    public override DateTimeOffset GetUtcNow() => (StoppedAt ?? base.GetUtcNow()) + Ahead;
}
