using BidOrleans.Accounting;
using BidOrleans.Journal;
using BidOrleans.Learning.Proof;
using BidOrleans.Messages;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Tests.Support;

/// <summary>
/// A holdout whose true lift is known, summed in a campaign's own book. Values are log-normal, prices are a uniform
/// share of the value, and the holdout bids 80% of it. Half-way on, the share falls from a half to a tenth and values
/// double. Wins come up to 2,000 auctions late, and no loss is ever heard of. The benchmarks use it too.
/// </summary>
internal sealed record HoldoutRun(double ShadedFactor, double ValueSpread, int Auctions)
{
    private const double HoldoutFactor = 0.8;
    private const int AuctionsPerLook = 100;
    private const int GreatestDelay = 2000;

    /// <summary>The share of auctions that a bid of the full value wins.</summary>
    public double Reach { get; init; } = 1;

    public double TrueLift => (ShadedFactor * (1 - ShadedFactor) / (HoldoutFactor * (1 - HoldoutFactor))) - 1;

    /// <summary>The interval at each look that has one.</summary>
    public List<LiftInterval> Play(int seed)
    {
        var random = new Random(seed);
        var books = new Books();
        var notices = new PriorityQueue<LogRecord, int>();
        var looks = new List<LiftInterval>();
        for (var now = 1; now <= Auctions; now++)
        {
            var isLater = now > Auctions / 2;
            var arm = ArmTag.Assign(SeededRandom.KeyOf($"{seed}/{now}"), share: isLater ? 0.1 : 0.5);
            var value = (isLater ? 2 : 1) * LogNormal.Sample(random, 0, ValueSpread);
            var factor = arm.Arm == Arm.Holdout ? HoldoutFactor : ShadedFactor;
            var bid = new IssuedBid(BidId: 0, now, new(value, 0, []), factor * value, float.NaN, SpendPerPrice: 1)
            {
                Arm = arm,
            };
            books.Holdout.AddAuction(bid, isPlaced: true);
            if (random.NextDouble() < Reach * factor)
                notices.Enqueue(LogRecord.Of(bid, OutcomeKind.Win, double.NaN), now + random.Next(GreatestDelay));

            while (notices.TryPeek(out _, out var due) && due <= now)
                books.Accounts.Hear(notices.Dequeue().ToOutcome());
            if (
                now % AuctionsPerLook == 0
                && LiftInterval.Of(books.SumsOf(Arm.Shaded), books.SumsOf(Arm.Holdout)) is { } interval
            )
            {
                looks.Add(interval);
            }
        }

        return looks;
    }

    public bool AlwaysHolds(List<LiftInterval> looks) =>
        looks.Count > 0 && looks.TrueForAll(look => look.Low <= TrueLift && TrueLift <= look.High);
}
