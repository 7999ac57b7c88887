namespace BidOrleans.Accounting;

/// <summary>
/// What the losses that are reported show of the wins that are not. In every band of chance, silent bids = a · wins
/// heard + b · losses heard, with the same a and b. Bands differ in their mix of wins and losses, and that tells a from
/// b.
/// </summary>
/// <param name="LostWins">How many wins go unheard for each that is heard: a.</param>
/// <param name="LostLosses">The same for losses: b. It is infinite where none is reported.</param>
internal readonly record struct Reach(double LostWins, double LostLosses)
{
    // What it takes, in units of chi-squared, to believe that wins are lost: where most losses are heard, and where few
    // are.
    private const double ProofAmongLosses = 9;
    private const double ProofAmongSilence = 30;

    /// <summary>Where most losses are heard, all of them are taken to be, unless there is this much evidence.</summary>
    private const double ProofOfLostLosses = 14;

    private const int Steps = 50;

    /// <summary>With no evidence, every win is heard, and silence is a loss.</summary>
    public static Reach OfWinsAlone => new(0, double.PositiveInfinity);

    public double ShareOfWins => 1 / (1 + LostWins);

    public double ShareOfLosses => 1 / (1 + LostLosses);

    /// <param name="bands">Bids whose time for a notice has passed.</param>
    /// <param name="mayLoseWins">Whether a silent bid can be a win that costs money.</param>
    public static Reach Of(ReadOnlySpan<BidTally> bands, bool mayLoseWins)
    {
        double wins = 0,
            losses = 0,
            silent = 0;
        foreach (ref readonly var band in bands)
            (wins, losses, silent) = (wins + band.Wins, losses + band.Losses, silent + band.Silent);
        if (losses <= 0)
            return OfWinsAlone;

        var areLossesHeard = losses > silent;
        var best = new Reach(0, silent / losses);
        var leastMisfit = best.MisfitOf(bands, won: 0) + (areLossesHeard ? ProofOfLostLosses : 0);
        for (var step = 1; step <= Steps && mayLoseWins && wins > 0 && silent > 0; step++)
        {
            // Small shares are tried more finely, since where few bids win, few of the silent ones can have.
            var won = Math.Pow((double)step / Steps, 2);
            var reach = new Reach(won * silent / wins, (1 - won) * silent / losses);
            var doubt = areLossesHeard ? ProofAmongLosses + (step < Steps ? ProofOfLostLosses : 0) : ProofAmongSilence;
            var misfit = reach.MisfitOf(bands, won) + doubt + (2 * reach.LostWins);
            if (misfit < leastMisfit)
                (best, leastMisfit) = (reach, misfit);
        }

        return best;
    }

    /// <summary>The chance that a silent bid has won, given the chance that it had when it was made.</summary>
    public double WonIfSilent(double chance)
    {
        var won = chance * (1 - ShareOfWins);
        return won > 0 ? won / (won + ((1 - chance) * (1 - ShareOfLosses))) : 0;
    }

    /// <summary>The share of a band's silent bids that have won.</summary>
    public double WonAmong(in BidTally band)
    {
        if (LostWins == 0)
            return 0;

        var won = LostWins * band.Wins;
        return LostLosses == 0 ? 1 : won / Math.Max(double.Epsilon, won + (LostLosses * band.Losses));
    }

    /// <summary>Chi-squared, where a share <paramref name="won"/> of all the silent bids have won. Where few losses are reported, they may be of one kind, and so fall unevenly on the bands.</summary>
    private double MisfitOf(ReadOnlySpan<BidTally> bands, double won)
    {
        var misfit = 0.0;
        foreach (ref readonly var band in bands)
        {
            var error = band.Silent - (LostWins * band.Wins) - (LostLosses * band.Losses);
            var (wins, losses) = (band.Wins + (won * band.Silent), band.Losses + ((1 - won) * band.Silent));
            var uneven = 0.5 * Math.Pow(1 - ShareOfLosses, 8) * LostLosses * band.Losses;
            misfit += error * error / (1 + (LostWins * wins) + (LostLosses * losses) + (uneven * uneven));
        }

        return misfit;
    }
}
