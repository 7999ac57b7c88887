namespace BidOrleans.Learning;

/// <summary>A bid and its prospects.</summary>
/// <param name="Bid">What to bid.</param>
/// <param name="WinProbability">The chance that it wins.</param>
public readonly record struct Quote(double Bid, double WinProbability)
{
    private readonly Pick pick;

    /// <summary>How the bid was picked. The bid says so itself, unless it has been rounded to a step.</summary>
    internal Pick Pick
    {
        get => pick == Pick.None ? Pick.EncodedIn(Bid) : pick;
        init => pick = value;
    }
}
