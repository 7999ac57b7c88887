using System.Runtime.CompilerServices;
using Google.Protobuf;

namespace BidOrleans.Gateway.Rpc;

/// <summary>
/// Refuses a field that this release's bidding.proto lacks. Protobuf would pass over it, and keeps it only in a private
/// field of each message.
/// </summary>
internal static class UnknownFields
{
    private const string Kept = "_unknownFields";

    public static void Refuse(V1.BidRequest message) => Refuse(Of(message), message);

    public static void Refuse(V1.BidsRequest message) => Refuse(Of(message), message);

    public static void Refuse(V1.Feature message) => Refuse(Of(message), message);

    public static void Refuse(V1.Outcome message) => Refuse(Of(message), message);

    public static void Refuse(V1.OutcomesRequest message) => Refuse(Of(message), message);

    private static void Refuse(UnknownFieldSet? unknown, IMessage message)
    {
        if (unknown is null)
            return;
        var bytes = new byte[unknown.CalculateSize()];
        using var output = new CodedOutputStream(bytes);
        unknown.WriteTo(output);
        using var input = new CodedInputStream(bytes);
        var number = WireFormat.GetTagFieldNumber(input.ReadTag());
        throw new InvalidInputException(
            $"#{number}",
            $"is not a field of {message.Descriptor.Name}, or has another type, in the bidding.proto of release {Release.Version}"
        );
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = Kept)]
    private static extern ref UnknownFieldSet? Of(V1.BidRequest message);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = Kept)]
    private static extern ref UnknownFieldSet? Of(V1.BidsRequest message);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = Kept)]
    private static extern ref UnknownFieldSet? Of(V1.Feature message);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = Kept)]
    private static extern ref UnknownFieldSet? Of(V1.Outcome message);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = Kept)]
    private static extern ref UnknownFieldSet? Of(V1.OutcomesRequest message);
}
