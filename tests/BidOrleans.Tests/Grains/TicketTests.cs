using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using BidOrleans.Accounting;
using BidOrleans.Engine.Tickets;
using BidOrleans.Journal;
using BidOrleans.Messages;
using BidOrleans.Storage;

namespace BidOrleans.Tests.Grains;

public sealed class TicketTests : IDisposable
{
    private static readonly Ticket Sample = new(
        "spring",
        42,
        new(
            7,
            1_800_000_000_000,
            new(4.25, 0.5, [Feature.Categorical("site", "a.example"), Feature.Numeric("view", 0.7)]),
            2.5,
            0.5f,
            0.001
        )
        {
            Deadlines = new(1_800_000_600_000, 1_800_000_060_000) { BillWait = 90 },
            Lease = new(Holder.HeldOut, 12345),
            Arm = new(Arm.Holdout, 300),
            Exchange = 9,
            IsProbe = true,
            IsSilenceTracked = true,
            Pick = Pick.Higher,
            Multiplier = (Half)1.5,
        }
    );

    private readonly TicketSealer sealer = new(new([new byte[32]]));

    [Fact]
    public void A_ticket_opens_to_what_was_sealed_and_shows_none_of_it()
    {
        var bytes = sealer.Seal(Sample);

        var opened = sealer.Open(Base64Url.EncodeToString(bytes))!.Value;

        Assert.Equal(
            (Sample.Campaign, Sample.Incarnation, Sample.Bid with { Auction = default }),
            (opened.Campaign, opened.Incarnation, opened.Bid with { Auction = default })
        );
        Assert.Equal((4.25, 0.5), (opened.Bid.Auction.Value, opened.Bid.Auction.Floor));
        Assert.Equal(Sample.Bid.Auction.Features.ToArray(), opened.Bid.Auction.Features.ToArray());
        Assert.Equal((-1, -1), (bytes.IndexOf(BitConverter.GetBytes(4.25)), bytes.IndexOf("spring"u8)));
        Assert.NotEqual(bytes[5..17], sealer.Seal(Sample)[5..17]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_notices_ticket_is_as_long_as_the_whole_and_opens_only_as_its_own_kind(bool isToken)
    {
        var whole = Base64Url.EncodeToString(sealer.Seal(Sample with { IsToken = isToken }));

        foreach (var kind in Enum.GetValues<NoticeKind>())
        {
            var text = NoticeTicket.Derive(whole, kind);
            var bytes = Base64Url.DecodeFromChars(text);
            var opened = Enumerable
                .Range(0, 256)
                .Select(first => sealer.Open(Base64Url.EncodeToString([(byte)first, .. bytes[1..]])))
                .OfType<Ticket>();

            Assert.Equal(whole.Length, text.Length);
            Assert.Equal(
                [(kind, 7UL, 2.5)],
                opened.Select(ticket => (ticket.OnlyFor, ticket.Bid.BidId, ticket.Bid.Price))
            );
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_change_to_a_ticket_is_rejected_and_nothing_throws(bool isOfLoss)
    {
        var whole = Base64Url.EncodeToString(sealer.Seal(Sample));
        var text = NoticeTicket.Derive(whole, isOfLoss ? NoticeKind.Loss : NoticeKind.None);
        var swaps = Enumerable
            .Range(0, text.Length)
            .SelectMany(i => "AQ_".Select(other => $"{text[..i]}{other}{text[(i + 1)..]}"));
        var mangled = Seeded.Mangled(Encoding.ASCII.GetBytes(text)).Cases(3000).Select(Encoding.Latin1.GetString);

        Assert.All(
            swaps.Concat(mangled).Append($"{text}=").Append($" {text}").Where(changed => changed != text),
            changed => Assert.Null(sealer.Open(changed))
        );
    }

    [Fact]
    public void The_cipher_writes_and_opens_the_same_bytes_as_dotnets_aes_gcm_which_earlier_releases_used()
    {
        var random = new Random(1);
        byte[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => (byte)random.Next())];
        var key = Draw(32);
        using var cipher = new TicketCipher(key);
        using var reference = new AesGcm(key, TicketCipher.TagBytes);

        foreach (var length in Enumerable.Range(0, 600))
        {
            var (nonce, header, plain) = (Draw(12), Draw(17), Draw(length));
            var expected = new byte[length + TicketCipher.TagBytes];
            reference.Encrypt(nonce, plain, expected.AsSpan(..length), expected.AsSpan(length..), header);
            byte[] bytes = [.. plain, .. new byte[TicketCipher.TagBytes]];

            cipher.Encrypt(nonce, header, bytes);

            Assert.Equal(expected, bytes);
            Assert.True(cipher.TryDecrypt(nonce, header, expected));
            Assert.Equal(plain, expected[..length]);
        }
    }

    [Fact]
    public void The_largest_auction_fits_in_a_ticket()
    {
        Feature[] features = [.. Enumerable.Range(0, Limits.MaxFeatures).Select(i => Feature.Numeric($"{i}", i))];

        var text = Base64Url.EncodeToString(
            sealer.Seal(new(new('c', 64), 1, Sample.Bid with { Auction = new(1, 0, features) }))
        );

        Assert.Equal(features, sealer.Open(text)?.Bid.Auction.Features.ToArray());
    }

    [Fact]
    public void Any_bytes_are_a_batch_or_a_clear_error()
    {
        var valid = new LogBatch
        {
            Counters = new() { Outcomes = 2 },
            Events = [new SpendAdjusted("bill", 2.5, 1, "note", true), new LeaseGranted(default, Money.Of(1))],
            Books = new(),
            Remembered = [new(1, 2, 3, 4)],
            Records =
            [
                LogRecord.Of(Sample.Bid, OutcomeKind.Win, 2),
                LogRecord.Of(Sample.Bid, OutcomeKind.Loss, double.NaN),
            ],
        }.Encode();
        var outcomes = new HashSet<bool>();
        foreach (var bytes in Seeded.Mangled(valid).Cases(3000))
        {
            // With its checksum mended, the damage reaches the fields.
            byte[] body = bytes[..Math.Max(0, bytes.Length - 8)],
                mended = [.. body, .. BitConverter.GetBytes(System.IO.Hashing.XxHash3.HashToUInt64(body))];
            Assert.True(
                bytes.SequenceEqual(valid) || Record.Exception(() => LogBatch.Decode(bytes)) is InvalidDataException
            );
            var failure = Record.Exception(() => LogBatch.Decode(mended));
            Assert.True(failure is null or InvalidDataException or StoreException, failure?.ToString());
            outcomes.Add(failure is null);
        }

        Assert.Equal(2, outcomes.Count);
    }

    [Fact]
    public async Task Keys_rotate_without_losing_outcomes_in_flight()
    {
        var first = Convert.ToBase64String(new byte[32]);
        var second = Convert.ToBase64String([.. Enumerable.Repeat((byte)1, 32)]);
        await using var silo = await TestSilo.StartAsync();
        var campaign = await silo.Client.NewCampaignAsync();
        var underStored = await silo.Client.OutcomesOfAsync(campaign, 2);

        await silo.RestartAsync($"TicketKey={first}");
        var underFirst = await silo.Client.OutcomesOfAsync(campaign, 1);
        Assert.Equal(1, (await silo.Client.ReportAsync(campaign, underStored[0])).Accepted);

        await silo.RestartAsync($"TicketKey={second}", $"AcceptedTicketKeys:0={first}", "AcceptStoredTicketKey=false");
        var receipt = await silo.Client.ReportManyAsync(campaign, [underFirst[0], underStored[1]]);

        Assert.Equal((1, new Rejection(1, "invalid-ticket")), (receipt.Accepted, Assert.Single(receipt.Rejected)));
    }

    public void Dispose() => sealer.Dispose();
}
