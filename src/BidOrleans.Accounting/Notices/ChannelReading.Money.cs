namespace BidOrleans.Accounting;

/// <summary>
/// What a channel's silent bids are taken to have cost, once their leases no longer hold their price.
/// </summary>
internal sealed partial class ChannelReading
{
    /// <summary>Bids are taken to have stopped after this many milliseconds with none.</summary>
    private const long Lull = 15_000;

    private double[] unconfirmed = [];

    /// <summary>The bids whose wins went missing. They teach nothing.</summary>
    public List<Period> Gaps { get; } = [];

    /// <summary>Whether bids are on their way that will tell more of the run that is being judged.</summary>
    public bool IsMoreToCome => Matured < Cohorts.Length || (Matured > 0 && Now < MaturesAt(Cohorts[^1]) + Lull);

    /// <summary>The cost of the wins that most of the spend comes in.</summary>
    public double Lump { get; }

    /// <summary>
    /// What is reserved besides the leases: for stragglers, for losses that may be overturned, and for a fall while it is
    /// too soon to say.
    /// </summary>
    public double Held
    {
        get
        {
            var run =
                Falls is { IsSuspect: true, HasFallen: false } && IsMoreToCome ? SumOf(Falls.RunStart, Due) : default;
            return ForStragglers()
                + ForOverturns()
                + Math.Clamp((Falls.Usual.ForCosts * run.ExpectedCost) - run.Cost, 0, run.SilentPrice);
        }
    }

    /// <summary>For one cohort, without what invoices have taught.</summary>
    public double UnconfirmedOf(int cohort) => unconfirmed[cohort];

    /// <summary>What the wins of a period's bids that went unheard are taken to have cost.</summary>
    public double MissingIn(Period bids)
    {
        var sum = 0.0;
        for (var i = 0; i < unconfirmed.Length; i++)
            sum += unconfirmed[i] > 0 ? unconfirmed[i] * Cohorts[i].ShareIn(bids) : 0;
        return sum;
    }

    /// <summary>The full price of a period's bids that have heard nothing.</summary>
    public double SilentIn(Period bids)
    {
        var sum = 0.0;
        foreach (var cohort in Cohorts)
            sum += cohort.Sum.SilentPrice * cohort.ShareIn(bids);
        return sum;
    }

    /// <summary>The cost of a period's wins, and the sum of the squares of their costs.</summary>
    public (double Cost, double Squares) CostIn(Period bids)
    {
        var (cost, squares) = (0.0, 0.0);
        foreach (var cohort in Cohorts)
        {
            var share = cohort.ShareIn(bids);
            (cost, squares) = (cost + (share * cohort.Sum.Cost), squares + (share * cohort.SquaredCost));
        }

        return (cost, squares);
    }

    private double ForStragglers()
    {
        const double Rounding = 1e-9;
        var lastChance = Math.Max(Delays.Slowest ?? 0, 2 * Wait.Deadline);
        var (expected, silentPrice) = (0.0, 0.0);
        for (var i = Due - 1; i >= 0 && Now - Cohorts[i].Last < lastChance; i--)
        {
            var cohort = Cohorts[i];
            if (cohort.Last + Delays.Slowest < cohort.StatedEnd)
                continue;

            var heard = Delays.HeardWithin(Math.Max(Wait.Deadline, Now - cohort.Last));
            expected += cohort.Sum.Cost * (1 - heard) / Math.Max(0.1, heard);
            silentPrice += Math.Max(0, ((1 - Rounding) * cohort.Sum.SilentPrice) - unconfirmed[i]);
        }

        return Math.Min(silentPrice, WithMargin(expected));
    }

    /// <summary>Some exchanges report a loss, and then a win of the same bid.</summary>
    private double ForOverturns()
    {
        var all = SumOf(FirstOfReach, Cohorts.Length);
        if (all.Overturned == 0)
            return 0;

        var young = SumOf(Due, Cohorts.Length);
        return young.Losses > 0 ? WithMargin(young.HeardPrice * all.Overturned / all.HeardPrice) : 0;
    }

    /// <summary>The likely cost of a few wins, with three deviations and one win more.</summary>
    private double WithMargin(double expected) => expected + (3 * Math.Sqrt(expected * Lump)) + Lump;

    /// <summary>For each cohort, how many of its silent bids the reported losses show to have won.</summary>
    private double[] ImputedWins()
    {
        var wins = new double[Matured];
        for (var i = FirstOfReach; i < Matured && Reach.LostWins > 0; i++)
        {
            for (var band = 0; band < Cohorts[i].Bands.Length; band++)
                wins[i] += Cohorts[i].Bands[band].Silent * Reach.WonAmong(bands[band]);
        }

        return wins;
    }

    /// <summary>
    /// Each cohort is charged the most that any witness says: the losses, the model or the later wins.
    /// </summary>
    private double[] Estimate()
    {
        var cohorts = Cohorts;
        var amounts = new double[cohorts.Length];
        for (var i = FirstOfReach; i < Due && Reach.LostWins > 0; i++)
        {
            for (var band = 0; band < cohorts[i].Bands.Length; band++)
                amounts[i] += (1 - Invoices.Doubt) * cohorts[i].Bands[band].SilentPrice * Reach.WonAmong(bands[band]);
        }

        for (var i = 0; i < cohorts.Length; i++)
            amounts[i] = cohorts[i].Unconfirmed ?? amounts[i];

        for (int start = 0, end = 1; start < cohorts.Length; start = end++)
        {
            if (cohorts[start].Standing != Standing.Gap)
                continue;
            while (end < cohorts.Length && cohorts[end].Standing == Standing.Gap)
                end++;
            ChargeGap(amounts, start, end, cohorts[start].UsualShare);
        }

        foreach (var (start, end, _, usualShare) in Falls.Verdicts.Where(verdict => verdict.Standing == Standing.Gap))
            ChargeGap(amounts, start, end, usualShare);
        if (Falls.HasFallen)
        {
            ChargeGap(amounts, Falls.RunStart, Matured, Falls.Usual.ForCosts);
            Gaps.Add(new(cohorts[Falls.RunStart].First, long.MaxValue));
        }

        ChargeFirstSilence(amounts);
        return amounts;
    }

    /// <summary>The forecast may be out, and so may chance, so the dearer case is assumed.</summary>
    private void ChargeGap(double[] amounts, int start, int end, double usualShare)
    {
        const double ForecastError = 0.1;
        var gap = SumOf(start, end);
        var expected = usualShare * gap.ExpectedWins;
        Gaps.Add(new(Cohorts[start].First, Cohorts[end - 1].Last + 1));

        // So many notices may have come after all that chance explains the rest.
        var isFilled = gap.Wins >= ((1 - ForecastError) * expected) - Math.Min(expected / 3, 3 * Math.Sqrt(expected));
        if (isFilled && Cohorts[start].Standing == Standing.Gap)
        {
            for (var i = start; i < end; i++)
                amounts[i] = Cohorts[i].Unconfirmed is null ? amounts[i] : 0;
            return;
        }

        var (forecast, cost, silentPrice) = (0.0, 0.0, 0.0);
        end = Math.Min(end, Due);
        foreach (var cohort in Cohorts[start..Math.Max(start, end)])
        {
            var open = cohort.Unconfirmed is null ? cohort.Sum : default;
            (forecast, cost, silentPrice) = (
                forecast + open.ExpectedCost,
                cost + open.Cost,
                silentPrice + open.SilentPrice
            );
        }

        var margin = Channel.IsOfBills ? 1 : 1 + (ForecastError / 2);
        var missing = Math.Clamp((margin * usualShare * forecast) - cost, 0, silentPrice);
        for (var i = start; i < end && forecast > 0; i++)
        {
            if (Cohorts[i].Unconfirmed is null)
                amounts[i] = Math.Max(amounts[i], missing * Cohorts[i].Sum.ExpectedCost / forecast);
        }
    }

    /// <summary>
    /// Where far more bids went by before the first win than the later wins can explain, notices were not getting
    /// through. Those bids are taken to have won as the later ones have. The warm-up's first low bids are left out.
    /// </summary>
    private void ChargeFirstSilence(double[] amounts)
    {
        const double ClimbingTime = 30_000;
        const double ClimbingBids = 32;
        const double Proof = 16;
        const double ManyBids = 300;
        var end = 0;
        while (end < Cohorts.Length && Cohorts[end].Sum.Wins == 0)
            end++;
        if (end == 0 || end == Cohorts.Length || Channel.IsOfBills)
            return;

        var (before, after) = (SumOf(0, end), SumOf(end, Due));
        var span = new Period(Cohorts[0].First, Cohorts[end - 1].Last + 1);
        var silent = before.Silent - Math.Max(ClimbingBids, before.Silent * ClimbingTime / span.Length);
        var isProven = silent > 0 && after.Bids > 0 && silent * (after.Wins - 1) >= Proof * after.Bids;

        // A fit would learn many false losses before that can be told.
        if (isProven || silent > ManyBids)
            Gaps.Add(span);
        if (!isProven)
            return;

        for (var i = 0; i < end; i++)
        {
            if (Cohorts[i].Unconfirmed is null)
                amounts[i] = Math.Max(amounts[i], Cohorts[i].Sum.SilentPrice * Math.Min(1, after.Cost / after.Price));
        }
    }
}
