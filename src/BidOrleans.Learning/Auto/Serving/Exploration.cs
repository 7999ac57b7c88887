namespace BidOrleans.Learning.Auto.Serving;

/// <summary>When <c>auto</c> bids away from its best, to learn from the result.</summary>
/// <param name="Chance">The chance that a bid moves up or down, which shows how steep the win curve is.</param>
/// <param name="NegligibleChance">
/// A bid whose chance of winning is under this has nothing to lose, and may go far up.
/// </param>
/// <param name="ProbeChance">
/// The chance that a bid rises by a few ticks, which shows whether its price only echoes it.
/// </param>
[ProtoContract]
internal readonly record struct Exploration(
    [property: ProtoMember(1)] double Chance,
    [property: ProtoMember(2)] double NegligibleChance,
    [property: ProtoMember(3)] double ProbeChance
)
{
    /// <summary>A move is between these shares of the bid or of its margin, whichever is less.</summary>
    private const double LeastMove = 0.2;
    private const double GreatestMove = 0.6;

    public bool IsFinite => double.IsFinite(Chance + NegligibleChance + ProbeChance);

    /// <summary>Another bid than the best and how it was picked, or null.</summary>
    public (double Bid, Pick Pick)? Try(in Auction auction, Quote best, SeededRandom draw)
    {
        // Only a bid far above one that cannot win can show where winning starts.
        if (best.WinProbability < NegligibleChance && draw.Next() < 0.5)
            return (double.Lerp(best.Bid, auction.Value, Math.Sqrt(draw.Next())), Pick.Usual);
        var uniform = draw.Next();
        if (uniform >= Chance + ProbeChance)
            return null;
        if (uniform >= Chance)
            return (Math.Min(auction.Value, best.Bid * (1 + (Observation.Tick * draw.Between(3, 10)))), Pick.Usual);

        var margin = auction.Value - best.Bid;
        var move = draw.Between(LeastMove, GreatestMove) * Math.Min(margin, best.Bid > 0 ? best.Bid : margin / 10);

        // A bid at the floor can only go up, and so makes no fair comparison.
        if (best.Bid <= auction.Floor)
            return (BidRange.Any.Clamp(auction, best.Bid + move), Pick.Usual);
        return draw.Next() < 0.5
            ? (BidRange.Any.Clamp(auction, best.Bid - move), Pick.Lower)
            : (BidRange.Any.Clamp(auction, best.Bid + move), Pick.Higher);
    }
}
