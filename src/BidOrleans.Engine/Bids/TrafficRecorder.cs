using System.Collections.Concurrent;

namespace BidOrleans.Engine.Bids;

/// <summary>
/// Tallies each campaign's traffic on this silo, and tells the campaign twice a second. A tally that is lost delays a
/// warning, and costs both arms of a holdout a like share of their count.
/// </summary>
internal sealed class TrafficRecorder(Surroundings silo) : SiloLoop(TimeSpan.FromMilliseconds(500))
{
    private const int FieldSamplesPerTally = 256;

    private readonly ConcurrentDictionary<string, Slot> campaigns = new();

    public void Asked(BidMessage auction, bool lacksBaseline, bool hasRepeatedId)
    {
        if (auction.FeatureNames is null && !lacksBaseline && !hasRepeatedId)
            return;
        using var turn = Enter(auction.Campaign);
        turn.Tally.RepeatedIds += hasRepeatedId ? 1 : 0;
        turn.Tally.WithoutBaseline += lacksBaseline ? 1 : 0;
        TrafficTally.Note(turn.Tally.FeatureNames, auction.FeatureNames ?? []);
    }

    public void Bid(string campaign, in IssuedBid bid, NoticeRules rules)
    {
        using var turn = Enter(campaign);
        var tally = turn.Tally;
        tally.Bids++;
        if (bid.Auction.Value > 0)
        {
            tally.Valued++;
            tally.Octaves += ValueLevel.Octave(bid.Auction.Value);
        }

        tally.BehindOwnBid += bid.TeachesNothing && rules.HasFlag(NoticeRules.IgnoresWinPrice) ? 1 : 0;
        tally.CpmBids += bid.SpendPerPrice == 1 ? 0 : 1;
        if (tally.FieldSamples == FieldSamplesPerTally)
            return;
        tally.FieldSamples++;
        foreach (var feature in bid.Auction.Features.Span)
            TrafficTally.Count(tally.Fields, (feature.Field, feature.IsNumeric));
    }

    public void InHoldout(string campaign, in IssuedBid bid, bool isPlaced)
    {
        using var turn = Enter(campaign);
        turn.Holdout.AddAuction(bid, isPlaced);
    }

    public void Uncounted(string campaign, string reason)
    {
        using var turn = Enter(campaign);
        TrafficTally.Count(turn.Tally.Uncounted, reason);
    }

    public void Notice(in Ticket ticket, in OutcomeMessage outcome, bool isImplausible)
    {
        var fault = PaidPrice.Judge(ticket, outcome).Fault;
        if (fault != PriceFault.None)
            silo.Metrics.UnbelievedPrices.Add(1);
        using var turn = Enter(ticket.Campaign);
        turn.Tally.UnreadablePrices += fault == PriceFault.Unreadable || outcome.HasUnreadablePrice ? 1 : 0;
        turn.Tally.UntruePrices += fault == PriceFault.Implausible ? 1 : 0;
        turn.Tally.UnbilledPassBacks +=
            outcome.LaterAuctionPrice > 0 && !ticket.Rules.HasFlag(NoticeRules.BillFollows) ? 1 : 0;
        turn.Tally.Notices++;
        turn.Tally.ImplausiblePrices += isImplausible ? 1 : 0;
        turn.Tally.UnreplacedMacros += outcome.HasUnreplacedMacro ? 1 : 0;
    }

    public override void Tick()
    {
        foreach (var (campaign, slot) in campaigns)
        {
            if (!slot.Sending.IsCompleted)
                continue;
            if (slot.Take() is { } tally)
                (slot.Sending = silo.Peers.Campaign(campaign).NoteTrafficAsync(new(tally))).Forget();
            else
                campaigns.TryRemove(campaign, out _);
        }
    }

    public override async Task FinishAsync()
    {
        Tick();
        await Task.WhenAll(campaigns.Values.Select(slot => slot.Sending))
            .SettledWithin(TimeSpan.FromSeconds(1), silo.Time);
    }

    private Turn Enter(string campaign) => new(campaigns.GetOrAdd(campaign, static _ => new()));

    private sealed class Slot
    {
        public Lock Lock { get; } = new();

        public TrafficTally? Tally { get; set; }

        public HoldoutBook? Holdout { get; set; }

        public Task Sending { get; set; } = Task.CompletedTask;

        public TrafficTally? Take()
        {
            lock (Lock)
            {
                var taken = Tally;
                taken?.HoldoutAuctions = Holdout is null ? null : Codec.Encode(Holdout);
                Tally = null;
                Holdout = null;
                return taken;
            }
        }
    }

    private ref struct Turn(Slot slot)
    {
        private Lock.Scope scope = slot.Lock.EnterScope();

        public TrafficTally Tally { get; } = slot.Tally ??= new();

        public readonly HoldoutBook Holdout => slot.Holdout ??= new();

        public void Dispose() => scope.Dispose();
    }
}
