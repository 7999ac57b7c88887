namespace BidOrleans.Engine.Warnings;

/// <summary>Warns when a campaign's values have suddenly changed scale, for an hour after they last did.</summary>
internal sealed class ValueJumps(TimeProvider clock)
{
    private static readonly TimeSpan WarningTime = TimeSpan.FromHours(1);

    private ValueLevel level;
    private DateTimeOffset jumpedAt;

    /// <summary>All the jumps of this spell together.</summary>
    private double factor = 1;

    public string? Message
    {
        get
        {
            const double Near = 5;
            if (clock.GetUtcNow() - jumpedAt > WarningTime)
                return null;
            var what = factor switch
            {
                > Near => $"rose about {Amounts.Plain(Rounded(factor))} times",
                < 1 / Near => $"fell about {Amounts.Plain(Rounded(1 / factor))} times",
                _ => "came back from another scale",
            };
            return $"Values suddenly {what} at {jumpedAt:u}. Check their unit. A paced budget keeps to its plan meanwhile, and any other campaign bids on the values as they are.";
        }
    }

    public void Add(TrafficTally traffic)
    {
        var jump = level.Observe(traffic.Valued, traffic.Octaves);
        if (jump == 1)
            return;
        factor = jump * (Message is null ? 1 : factor);
        jumpedAt = clock.GetUtcNow();
    }

    /// <summary>To one digit.</summary>
    private static double Rounded(double number)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(number)));
        return power * Math.Round(number / power);
    }
}
