using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Proof;

/// <summary>
/// Tallies what our bids would have earned in auctions where the buyer placed its own. A replay and shadow mode both
/// use it. Its size is bounded, and it holds only sums, so tallies can be added up and an auction can be taken out
/// again.
/// </summary>
[ProtoContract]
internal sealed class Counterfactual
{
    [ProtoMember(1)]
    private Sums sums;

    [ProtoMember(2)]
    private readonly Dictionary<GapKey, GapCell> cells = [];

    public double Auctions => sums.Auctions;

    /// <summary>What the buyer's own bids earned.</summary>
    public Earnings Logged => sums.Logged;

    /// <summary>What our bids would surely have earned.</summary>
    public Earnings Sure => sums.Sure;

    public SharedWins SureSharedWins => sums.Shared;

    /// <summary>Each sorting holds every auction in which we would have bid.</summary>
    public List<KeyValuePair<GapKey, GapCell>> CellsOf(Sorting sorting) =>
        [.. cells.Where(pair => pair.Key.Sorting == sorting)];

    /// <summary><paramref name="ourBid"/> is null if we would have made none.</summary>
    public void Add(in PastAuction auction, Quote? ourBid) => Count(auction, ourBid, times: 1);

    public void Remove(in PastAuction auction, Quote? ourBid) => Count(auction, ourBid, times: -1);

    public void Add(Counterfactual other)
    {
        sums.Auctions += other.sums.Auctions;
        sums.Logged += other.sums.Logged;
        sums.Sure += other.sums.Sure;
        sums.Shared += other.sums.Shared;
        foreach (var (key, cell) in other.cells)
            CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _) += cell;
    }

    private void Count(in PastAuction auction, Quote? ourBid, double times)
    {
        var logged = auction.Won ? times * Earnings.OfWin(auction.Value, auction.Bid, auction.SpendPerPrice) : default;
        sums.Auctions += times;
        sums.Logged += logged;
        if (ourBid is not { Bid: var bid } quote)
            return;

        var ours = times * Earnings.OfWin(auction.Value, bid, auction.SpendPerPrice);
        var wouldWin = auction.WouldWin(bid);
        if (wouldWin == true)
        {
            sums.Sure += ours;
            sums.Shared += auction.Won ? new SharedWins(times, logged.Spend, ours.Spend) : default;
        }

        // Auctions with more at stake count for more. The root keeps a few huge ones from being the only evidence.
        var weight = Math.Sqrt(Math.Abs(ours.Surplus));
        var cell = new GapCell(
            Weight: times * weight,
            SquaredWeight: times * weight * weight,
            WonWeight: auction.Won ? times * weight : 0,
            SureWeight: wouldWin == true ? times * weight : 0,
            Undecided: wouldWin is null ? ours : default,
            UndecidedLoggedSpend: wouldWin is null ? logged.Spend : 0
        );
        CollectionsMarshal.GetValueRefOrAddDefault(cells, GapKey.Of(Sorting.ByForecast, auction, quote), out _) += cell;
        CollectionsMarshal.GetValueRefOrAddDefault(cells, GapKey.Of(Sorting.ByShare, auction, quote), out _) += cell;
    }

    [ProtoContract]
    private record struct Sums(
        [property: ProtoMember(1)] double Auctions,
        [property: ProtoMember(2)] Earnings Logged,
        [property: ProtoMember(3)] Earnings Sure,
        [property: ProtoMember(4)] SharedWins Shared
    );
}
