using BidOrleans.Learning.Proof;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>What a way of bidding earned in some auctions.</summary>
/// <param name="Auctions">How many.</param>
/// <param name="Earned">An auction whose outcome is not known counts by its estimated chance.</param>
/// <param name="Low">The surplus if all such auctions were lost.</param>
/// <param name="High">The surplus if they were all won.</param>
internal readonly record struct Tally(long Auctions, Earnings Earned, double Low, double High)
{
    public static Tally NoWin { get; } = default(Tally) with { Auctions = 1 };

    public double Surplus => Earned.Surplus;

    public static Tally SureWin(Earnings win) => new(Auctions: 1, win, Low: win.Surplus, High: win.Surplus);

    public static Tally PossibleWin(Earnings win, double chance) =>
        new(Auctions: 1, chance * win, Low: Math.Min(0, win.Surplus), High: Math.Max(0, win.Surplus));

    public static Tally operator +(Tally a, Tally b) =>
        new(a.Auctions + b.Auctions, a.Earned + b.Earned, a.Low + b.Low, a.High + b.High);
}
