using System.IO.Hashing;
using System.Text.Json;
using BidOrleans.Journal;
using BidOrleans.Journal.Migrations;

namespace BidOrleans.Tests.Learning;

/// <summary>
/// Release 0.3.0 wrote Data/format-3-model.zip. It holds <c>auto</c> after 40,000 auctions of
/// <see cref="ThreeBuyers"/>, its quotes then and after 6,000 more, and two linear models with their quotes.
/// </summary>
public class ModelMigrationTests
{
    [Fact]
    public void A_snapshot_of_format_3_bids_as_it_did_for_each_member() =>
        AssertQuotes("quotes.json", ModelCodec.DecodeSnapshot(Upgrade("snapshot")));

    [Fact]
    public void A_checkpoint_of_format_3_goes_on_learning_as_it_did()
    {
        var snapshot = ModelCodec.DecodeSnapshot(Upgrade("snapshot"));
        var checkpoint = ModelCodec.DecodeCheckpoint(Upgrade("checkpoint"));

        var later = ThreeBuyers.Play(snapshot, checkpoint, from: 40_000, count: 6000);

        AssertQuotes("later-quotes.json", later.Snapshot);
    }

    [Theory]
    [InlineData("parametric-noise", 1), InlineData("parametric-noise", 2), InlineData("parametric-noise", 3)]
    [InlineData("log-concave", 1), InlineData("log-concave", 3)]
    public void A_linear_snapshot_of_any_format_bids_as_it_did(string policy, byte format)
    {
        // Its body was the same in all three.
        var old = WithChecksum([format, .. Unpack(policy)[1..^8]]);

        AssertQuotes($"{policy}-quotes.json", ModelCodec.DecodeSnapshot(ModelMigration.Upgrade(old)!));
    }

    [Theory, InlineData(2), InlineData(3)]
    public void Autos_snapshot_and_checkpoint_of_format_1_are_left_to_be_fitted_again(byte kind) =>
        Assert.Null(ModelMigration.Upgrade(WithChecksum([1, kind, 0, 0, 0, 0])));

    [Fact]
    public void A_model_that_has_been_converted_is_left_as_it_is()
    {
        var converted = Upgrade("snapshot");

        Assert.Same(converted, ModelMigration.Upgrade(converted));
    }

    [Theory, InlineData("snapshot"), InlineData("checkpoint"), InlineData("log-concave")]
    public void An_old_model_that_is_damaged_or_cut_short_is_refused(string name)
    {
        var old = Unpack(name);

        Assert.Throws<InvalidDataException>(() => ModelMigration.Upgrade(old[..^1]));
        for (var length = 1; length < old.Length - 8; length += 1 + (old.Length / 100))
            Assert.Throws<InvalidDataException>(() => ModelMigration.Upgrade(WithChecksum(old[..length])));
    }

    internal static byte[] Upgrade(string name) => ModelMigration.Upgrade(Unpack(name))!;

    internal static byte[] WithChecksum(byte[] body) => [.. body, .. BitConverter.GetBytes(XxHash3.HashToUInt64(body))];

    private static byte[] Unpack(string name) => Machine.Unpack("format-3-model.zip", name);

    /// <summary>
    /// The quotes are the same to the last digit on the kind of processor that wrote them. Another kind rounds
    /// differently, and may then choose the other of two bids that earn the same.
    /// </summary>
    private static void AssertQuotes(string name, Snapshot snapshot)
    {
        var then = JsonSerializer.Deserialize<Quote[]>(Unpack(name))!;

        var same = then.Zip(ThreeBuyers.Quotes(snapshot))
            .Count(pair =>
                Math.Abs(pair.First.Bid - pair.Second.Bid) < 1e-4
                && Math.Abs(pair.First.WinProbability - pair.Second.WinProbability) < 1e-4
            );

        Assert.InRange(same, 0.98 * then.Length, then.Length);
    }
}
