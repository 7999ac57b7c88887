using System.Runtime.CompilerServices;

namespace BidOrleans.Accounting;

/// <summary>
/// What some leases may yet cost. The share of bids that win can change at any moment, and only notices show it. So for
/// each age, it supposes that the change came then, and asks what the notices of the younger bids leave possible.
/// </summary>
/// <param name="notices">How late wins are heard of.</param>
/// <param name="heardBy">Every notice that was sent by this time has come.</param>
internal struct Exposure(NoticeReading notices, long heardBy)
{
    /// <summary>
    /// Where only the expected cost is reserved, a limit may be passed by this share of it if every bid starts to win.
    /// </summary>
    public const double Tolerance = 0.02;

    private const double Deviations = 3;

    /// <summary>So many wins are due and unheard by chance once in 150 times.</summary>
    private const double UnheardWins = 5;

    private ByAge ages;
    private Money unheard;
    private double open;
    private double expectedOfUnheard;
    private double expectedLessWon;
    private double lump;

    public void Add(in Lease lease)
    {
        var balance = lease.Balance;
        var reserved = (double)balance.Reserved;
        unheard += balance.Reserved;
        var delays = notices.CurveOf(lease);
        var heardOfLast = delays?.HeardWithin(heardBy - lease.Bidding.End) ?? 0;
        if (lease.ExpectedCost is not { } expectedCost)
        {
            open += reserved * (1 - heardOfLast);
            return;
        }

        if (reserved == 0)
            return;

        var (price, won) = ((double)balance.Granted, (double)balance.Spent);
        expectedOfUnheard += expectedCost * reserved / price;
        expectedLessWon += expectedCost - won;
        if (delays is null)
        {
            open += reserved;
            return;
        }

        lump = Math.Max(lump, notices.Find(lease.Channel ?? default)!.Lump);

        // A lease's bids differ in age. Each sum takes the first bid's age or the last's, whichever is more cautious.
        ref var age = ref ages[DelayCurve.BandOf(heardBy - lease.Bidding.End)];
        age.Won += won;
        age.PriceDue += price * heardOfLast;
        age.PriceToCome += Math.Min(reserved, price * (1 - heardOfLast));
        age.CostDue += expectedCost * delays.HeardWithin(heardBy - lease.Bidding.Start);
        age.CostToCome += Math.Min(reserved, expectedCost * (1 - heardOfLast));
    }

    /// <summary>A limit's line, with these leases reserved, each as <paramref name="scale"/> times what it is.</summary>
    public readonly BudgetLine AddTo(in Balance balance, double scale, bool reservesExpected)
    {
        // Where losses are reported, the first estimate of what is still to come is the better; where not, the second.
        var inFlight = Math.Clamp(expectedLessWon, 0, Math.Max(0, expectedOfUnheard));
        if (lump == 0)
            return new(balance.With(PostingKind.Reserve, scale * unheard), scale * inFlight, scale * inFlight);

        var (likely, worst) = Outlook();
        var byChance = likely + (Deviations * Math.Sqrt(likely * lump));
        var tolerated = balance.Granted == Money.Unlimited ? 0 : Tolerance * (double)balance.Granted;

        // If notices stall, the model's own estimate of what is in flight outgrows the others.
        var risk = open + Math.Max(byChance, Math.Max(worst, inFlight) - tolerated);
        var reserved = reservesExpected && risk < (double)unheard ? Money.Of(Math.Max(0, risk)) : unheard;
        return new(
            balance.With(PostingKind.Reserve, scale * reserved),
            scale * inFlight,
            scale * Math.Max(likely, inFlight)
        );
    }

    /// <summary>
    /// What the closed leases will still cost if wins go on as lately, and if they are as many as they can be.
    /// </summary>
    private readonly (double Likely, double Worst) Outlook()
    {
        var forecast = 0.0;
        foreach (var age in ages)
            forecast += age.CostToCome;

        var likely = forecast;
        var worst = forecast;
        var young = default(Sums);
        foreach (var age in ages)
        {
            young += age;
            var ofOlder = forecast - young.CostToCome;
            var deviation = Math.Sqrt(Math.Max(0, young.Won) * lump);
            var leastWon = young.Won - (2 * deviation);
            var mostWon = young.Won + (3 * deviation) + (UnheardWins * lump);
            if (young.CostDue > 0)
            {
                likely = Math.Max(
                    likely,
                    ofOlder + Math.Min(young.PriceToCome, young.CostToCome * leastWon / young.CostDue)
                );
            }

            worst = Math.Max(worst, ofOlder + (young.PriceToCome * Math.Min(1, mostWon / young.PriceDue)));
        }

        return (likely, worst);
    }

    /// <summary>What is <c>Due</c> would have been heard of by now, by its full price or its expected cost.</summary>
    private record struct Sums(double Won, double PriceDue, double PriceToCome, double CostDue, double CostToCome)
    {
        public static Sums operator +(in Sums a, in Sums b) =>
            new(
                a.Won + b.Won,
                a.PriceDue + b.PriceDue,
                a.PriceToCome + b.PriceToCome,
                a.CostDue + b.CostDue,
                a.CostToCome + b.CostToCome
            );
    }

    [InlineArray(DelayCurve.Bands)]
    private struct ByAge
    {
        private Sums first;
    }
}
