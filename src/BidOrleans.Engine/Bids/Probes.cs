namespace BidOrleans.Engine.Bids;

/// <summary>
/// While an exchange's wins are missing, raises a few of its bids for a <see cref="ProbeTrial"/>.
/// </summary>
internal static class Probes
{
    /// <summary>A bid that its value or a cap lets rise by less than this shows nothing.</summary>
    private const double LeastRaise = 1.1;

    /// <summary>
    /// A bid counts as at least this share of its worth, or one that costs next to nothing would pay for no probe.
    /// </summary>
    private const double LeastShareOfWorth = 0.1;

    private const double GreatestChance = 0.5;

    /// <summary>So that the lot has nothing to do with the bid's other random choices.</summary>
    private const long Salt = 0x70726F6265;

    public static Proposal Consider(in Proposal usual)
    {
        foreach (var outage in usual.Served.View.Outages)
        {
            if (outage.Channel == usual.Channel.Packed)
                return Draw(usual, outage.ProbeShare);
        }

        return usual;
    }

    /// <summary>
    /// The chance is such that the probes are expected to cost <paramref name="share"/> of what the usual bids do.
    /// </summary>
    private static Proposal Draw(in Proposal usual, double share)
    {
        var draw = SeededRandom.For(usual.Served.View.Settings.Seed ^ Salt, usual.AuctionKey);
        var lot = draw.Next();
        // Most are about doubled, and a few go nearly to the value, in case prices have leapt.
        var wanted = double.Lerp(2 * usual.Quote.Bid, usual.Facts.Value, Math.Pow(draw.Next(), 3));
        var raised = usual.Terms.Fit(Math.Max(wanted, 2 * usual.Quote.Bid), usual.Facts.Floor, usual.Facts.Value);
        if (lot > GreatestChance || raised is not { } price || price < LeastRaise * usual.Quote.Bid)
            return usual;
        var probe = usual.At(price);
        var usualCost = Math.Max(usual.Quote.Bid, LeastShareOfWorth * usual.Worth) * usual.Quote.WinProbability;
        var costOfProbe = price * probe.Quote.WinProbability;
        return lot * costOfProbe < share * usualCost ? probe with { IsProbe = true } : usual;
    }
}
