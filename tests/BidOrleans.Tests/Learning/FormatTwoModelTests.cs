using System.Text.Json;
using BidOrleans.Journal;
using BidOrleans.Journal.Migrations;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Tests.Learning;

/// <summary>
/// Data/format-2-model.zip holds a grown model and its checkpoint, as format 2 fitted them, and its quotes for the next
/// auctions.
/// </summary>
public class FormatTwoModelTests
{
    private const int Learned = 40_000;

    private readonly Auctions auctions = Auctions.Of("spikes", Learned + 6000);
    private readonly AutoSnapshot released = (AutoSnapshot)ModelCodec.DecodeSnapshot(Upgrade("snapshot"));

    [Fact]
    public void It_bids_as_it_did_for_a_campaign_and_for_any_member()
    {
        var quotes = JsonSerializer.Deserialize<Quote?[]>(Unpack("quotes.json"))!;

        foreach (var (row, then) in auctions.Rows.Skip(Learned).Zip(quotes).Where(pair => pair.Second is not null))
        {
            var now = released.Bid(row.ToAuction(auctions.Columns), default);
            Assert.Equal(1, now.Bid / then!.Value.Bid, 0.01);
            Assert.Equal(then.Value.WinProbability, now.WinProbability, 0.01);
        }

        Assert.Same(released, released.For(member: 7));
    }

    [Theory, InlineData(true, 0.995), InlineData(false, 0.97)]
    public void It_goes_on_learning_with_its_checkpoint_or_without(bool hasCheckpoint, double least)
    {
        var rows = auctions.Rows.Skip(Learned).Where(row => row.Value > row.Floor).ToList();
        var outcomes = rows.ConvertAll(row => OutcomeOf(row.ToAuction(auctions.Columns), row.PriceToBeat));
        double Earnings(Snapshot snapshot) =>
            rows.Zip(outcomes, (row, outcome) => (Row: row, Bid: snapshot.UsualBid(outcome.Auction)))
                .Sum(each => (each.Row.Value - each.Bid) * each.Row.Law!.Cdf(each.Bid));

        var next = Fit(outcomes[..2000], hasCheckpoint);

        Assert.Equal(released.Model.Outcomes + 2000, next.Model.Outcomes);
        Assert.InRange(Earnings(next) / Earnings(released), least, 1.02);
    }

    [Fact]
    public void It_learns_a_link_that_its_own_regressions_could_not()
    {
        var thin = ThinMargins.Auctions(30_000);

        var next = Fit(thin.Rows.ConvertAll(row => OutcomeOf(row.ToAuction([]), row.PriceToBeat)), hasCheckpoint: true);

        Assert.Contains("margin regression", next.Description);
        Assert.InRange(next.UsualBid(new(1, 0, [])), 0.8, 0.93);
    }

    private static byte[] Unpack(string name) => Machine.Unpack("format-2-model.zip", name);

    private static byte[] Upgrade(string name) => ModelMigration.Upgrade(Unpack(name))!;

    private Observation OutcomeOf(Auction auction, double price)
    {
        var bid = released.UsualBid(auction);
        return new(auction, bid, bid >= price, price);
    }

    private AutoSnapshot Fit(List<Observation> outcomes, bool hasCheckpoint)
    {
        var checkpoint = hasCheckpoint ? ModelCodec.DecodeCheckpoint(Upgrade("checkpoint")) : null;
        return (AutoSnapshot)
            Policies.Create(new()).Fit(new(outcomes.ToArray(), outcomes.Count, released, checkpoint)).Snapshot!;
    }
}
