using BidOrleans.Journal;
using BidOrleans.Learning.Auto.Serving;
using BidOrleans.Messages;
using BidOrleans.Storage;
using static BidOrleans.Tests.Learning.ModelMigrationTests;

namespace BidOrleans.Tests.Learning;

public class ModelCodecTests
{
    private static readonly Policy Auto = Policies.Create(new());

    [Fact]
    public void Storing_a_model_changes_no_bid_and_no_later_fit()
    {
        var (snapshot, checkpoint) = ThreeBuyers.Play(Auto.Warmup, null, from: 0, count: 34_000);
        var storedSnapshot = ModelCodec.DecodeSnapshot(ModelCodec.Encode(snapshot));
        var storedCheckpoint = ModelCodec.DecodeCheckpoint(ModelCodec.Encode(checkpoint!));

        var kept = ThreeBuyers.Play(snapshot, checkpoint, from: 34_000, count: 6000);
        var stored = ThreeBuyers.Play(storedSnapshot, storedCheckpoint, from: 34_000, count: 6000);

        Assert.Equal(ThreeBuyers.Quotes(snapshot), ThreeBuyers.Quotes(storedSnapshot));
        Assert.Equal(ThreeBuyers.Quotes(kept.Snapshot), ThreeBuyers.Quotes(stored.Snapshot));
        Assert.Equal(ModelCodec.Encode(kept.Checkpoint!), ModelCodec.Encode(stored.Checkpoint!));
    }

    [Fact]
    public void Measuring_first_gives_the_same_bytes()
    {
        var bytes = Upgrade("checkpoint");

        Assert.Equal(bytes, Codec.Encode(Codec.Decode<StoredModel>(bytes, "The model")));
    }

    [Fact]
    public void A_snapshot_and_a_checkpoint_are_not_taken_for_each_other()
    {
        Assert.Throws<InvalidDataException>(() => ModelCodec.DecodeSnapshot(Upgrade("checkpoint")));
        Assert.Throws<InvalidDataException>(() => ModelCodec.DecodeCheckpoint(Upgrade("snapshot")));
    }

    [Fact]
    public void A_model_from_a_newer_release_is_not_taken_for_a_damaged_one()
    {
        var newer = WithChecksum([StoredFormat.Current + 1, .. Upgrade("snapshot")[1..^8]]);

        Assert.Contains("newer release", Assert.Throws<StoreException>(() => ModelCodec.DecodeSnapshot(newer)).Message);
    }

    [Theory]
    [InlineData("landscape"), InlineData("weights"), InlineData("buyers")]
    [InlineData("regressions"), InlineData("price cells"), InlineData("numeric fields")]
    public void A_snapshot_whose_parts_do_not_fit_is_refused_and_the_part_is_named(string part)
    {
        var snapshot = (AutoSnapshot)ModelCodec.DecodeSnapshot(Upgrade("snapshot"));
        var model = snapshot.Model;
        Action edit = part switch
        {
            "landscape" => () => model.Table.LandscapeRows[0] = (short)model.Landscape.RowCount,
            "weights" => () => model.Regressions[0].Weights[0] = double.NaN,
            "buyers" => () => model.Buyers[0] = model.Buyers[0] with { Shares = [1] },
            "regressions" => () => Array.Reverse(model.Regressions),
            "price cells" => () => model.Landscape.Cells.Edges[2] = -1,
            _ => () => model.Encoder.Fields[0].Slot = 15,
        };

        edit();

        var refusal = Assert.Throws<InvalidDataException>(() => ModelCodec.DecodeSnapshot(ModelCodec.Encode(snapshot)));
        Assert.Contains(part, refusal.Message);
    }

    [Theory, InlineData("snapshot"), InlineData("log-concave"), InlineData("parametric-noise")]
    public void An_edited_snapshot_is_refused_or_bids_between_the_floor_and_the_value(string name)
    {
        var sound = Upgrade(name);
        var random = new Random(1);
        Observation[] outcomes = [.. Enumerable.Range(0, 30).Select(number => ThreeBuyers.Bid(Auto.Warmup, number))];
        for (var i = 0; i < 500; i++)
        {
            var body = sound[..^8];
            body[random.Next(1, body.Length)] = (byte)random.Next(256);
            var failure = Record.Exception(() =>
            {
                var snapshot = ModelCodec.DecodeSnapshot(WithChecksum(body));
                foreach (var outcome in outcomes)
                {
                    var quote = snapshot.For(outcome.Member).Bid(outcome.Auction, new((ulong)i));
                    Assert.InRange(quote.Bid, outcome.Auction.Floor, outcome.Auction.Value);
                }
            });

            Assert.True(failure is null or InvalidDataException, failure?.ToString());
        }
    }
}
