namespace BidOrleans.Learning;

/// <summary>A bid and its prospects.</summary>
/// <param name="Bid">What to bid.</param>
/// <param name="WinProbability">The chance that it wins.</param>
public readonly record struct Quote(double Bid, double WinProbability);
