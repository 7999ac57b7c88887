namespace BidOrleans.Engine;

/// <summary>
/// The time by which bids are dated and tickets expire. Forgetting cannot be undone, so when the system's clock jumps
/// away from the time that has really passed, the jump is believed only once it has lasted and, in a
/// cluster, another silo shows the same time.
/// </summary>
internal sealed class SteadyClock
{
    /// <summary>Smaller differences are a clock being kept in step.</summary>
    public const long Tolerance = 2000;

    private readonly TimeProvider system;
    private readonly long patience;
    private readonly long started;
    private readonly Lock turn = new();

    /// <summary>The system's time less the time passed, as it is believed to be.</summary>
    private long offset;
    private long believedAt;

    /// <summary>When a jump that is not yet believed was first seen, or -1.</summary>
    private long jumpedAt = -1;

    public SteadyClock(TimeProvider system, SiloSettings settings)
    {
        this.system = system;
        patience = (long)(1000 * settings.ClockJumpSeconds);
        started = system.GetTimestamp();
        offset = system.GetUtcNow().ToUnixTimeMilliseconds();
    }

    /// <summary>
    /// Whether another silo shows this system's time, or null if there is no other. The roll call sets it.
    /// </summary>
    public bool? IsSeconded { get; set; }

    /// <summary>In Unix milliseconds.</summary>
    public long Now => Read().Wall;

    public DateTimeOffset UtcNow => DateTimeOffset.FromUnixTimeMilliseconds(Now);

    public ClockReading Read()
    {
        var wall = system.GetUtcNow().ToUnixTimeMilliseconds();
        var passed = (long)system.GetElapsedTime(started).TotalMilliseconds;
        var isSteady =
            Math.Abs(wall - passed - Volatile.Read(ref offset)) < Tolerance / 2 && Volatile.Read(ref jumpedAt) < 0;
        return new(isSteady ? wall : Reconsider(wall, passed), passed);
    }

    private long Reconsider(long wall, long passed)
    {
        lock (turn)
        {
            var jump = wall - passed - offset;

            // A clock that was fast when the silo started is followed back at once, unless others showed it to be
            // right.
            var isCorrection = jump < 0 && jumpedAt < 0 && passed - believedAt < patience && IsSeconded != true;
            if (Math.Abs(jump) > Tolerance && !isCorrection)
            {
                jumpedAt = jumpedAt < 0 ? passed : jumpedAt;
                if (passed - jumpedAt < patience || IsSeconded == false)
                    return offset + passed;
                believedAt = passed;
            }

            offset = wall - passed;
            jumpedAt = -1;
            return wall;
        }
    }
}
